/* Keeps the UTC of a live stream right for weeks, though its sample clock drifts and samples go
 * missing unannounced. Buffers can only make samples late, so the earliest arrivals are trusted. */
#ifndef HFV_RADIO_LIVE_STAMP_H
#define HFV_RADIO_LIVE_STAMP_H

/* Start it at zero. */
typedef struct {
    double earliest_utc_s; /* Within the present window. */
    double window_ends_s, noted_s;
} hfv_stamp;

typedef struct {
    double steady_s, utc_s; /* One moment, on both clocks. */
} hfv_arrival;

/* The stream has just reached `position_s`. Corrects `*utc_s`, the time of its first sample, where
 * that is NaN or clearly wrong. */
void hfv_stamp_note(hfv_stamp *stamp, double position_s, double *utc_s);
/* The same where it is known when the samples reached this machine. A busy reader cannot make
 * those late, so a loss is believed within a second, and not twenty. */
void hfv_stamp_note_arrival(hfv_stamp *stamp, hfv_arrival arrival, double position_s,
                            double *utc_s);

#endif
