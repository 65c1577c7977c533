/* Keeps the UTC of a live stream right for weeks, though its sample clock drifts and samples go
 * missing unannounced. Buffers can only make samples late, so the earliest arrivals are trusted. */
#ifndef HFV_RADIO_LIVE_STAMP_H
#define HFV_RADIO_LIVE_STAMP_H

/* Start it at zero. */
typedef struct {
    double earliest_utc_s; /* Within the present window. */
    double window_ends_s, noted_s;
} hfv_stamp;

/* The stream has just reached `position_s`. Corrects `*utc_s`, the time of its first sample, where
 * that is NaN or clearly wrong. */
void hfv_stamp_note(hfv_stamp *stamp, double position_s, double *utc_s);

#endif
