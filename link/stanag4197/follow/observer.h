/* Keeps a transmission's description up to date from what the modem sees, and gives diagnostics. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_OBSERVER_H
#define HFV_LINK_STANAG4197_FOLLOW_OBSERVER_H

#include "link/delivery.h"
#include "modem/stanag4197/search/preamble.h"
#include "modem/stanag4197/voice/demodulator.h"

typedef struct {
    hfv_delivery *delivery;
    bool diagnoses;
    double first_sample_s; /* The time of baseband sample 0. */
    uint64_t modem_frames;
    double signal, noise, offsets_hz, offset_count; /* Sums over those. */
} hfv_observer;

double hfv_observer_time_s(const hfv_observer *observer, double sample);

/* Describes a new transmission. `preamble` is NULL after late entry. */
void hfv_observer_start(hfv_observer *observer, const hfv_lock *lock, const hfv_preamble *preamble);
void hfv_observer_take_lock(hfv_observer *observer, const hfv_lock *lock);
/* Takes note of a modem frame, in any mode. They come in order. `gap` of them are passed over. */
void hfv_observer_take_frame(hfv_observer *observer, const hfv_demodulator *demod, int64_t frame,
                             uint64_t gap);
/* For one that has no frames: it ends no later than this sample. */
void hfv_observer_cut_short(hfv_observer *observer, double limit);

#endif
