/* Keeps a transmission's description up to date from what the modem sees, and gives diagnostics. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_OBSERVER_H
#define HFV_LINK_STANAG4197_FOLLOW_OBSERVER_H

#include "link/delivery.h"
#include "link/stanag4197/follow/progress.h"
#include "modem/stanag4197/search/preamble.h"

typedef struct {
    hfv_delivery *delivery;
    bool diagnoses;
    int64_t observed;
    uint64_t modem_frames;
    double signal, noise, offsets_hz, offset_count; /* Sums over those. */
} hfv_observer;

/* Sets who sent it, from a preamble or from the transmission that it resumes. */
void hfv_describe_sender(hfv_transmission *transmission, const hfv_preamble *preamble);
void hfv_inherit_sender(hfv_transmission *transmission, const hfv_transmission *earlier);

/* Describes a new transmission. `preamble` is NULL after late entry. */
void hfv_observer_start(hfv_observer *observer, const hfv_progress *progress, const hfv_lock *lock,
                        const hfv_preamble *preamble);
/* For the lock that its first frame, `first`, is read under. */
/* Notes the lock's phase map and reading. The call after it does so too. */
void hfv_observer_take_reading(hfv_observer *observer, const hfv_lock *lock);
void hfv_observer_take_lock(hfv_observer *observer, const hfv_lock *lock, int64_t first);
/* Takes note of the frames that are ready, in any mode. */
void hfv_observer_run(hfv_observer *observer, const hfv_progress *progress);
/* The transmission ends no later than this. */
void hfv_observer_cut_short(hfv_observer *observer, double limit_s);

#endif
