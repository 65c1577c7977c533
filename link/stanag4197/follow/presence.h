/* Judges whether the signal is still there, by two CUSUM tests (Page's) on each frame's
 * log-likelihood ratio. Mode 2400 has no end marker, so an end looks like a fade until the signal
 * has stayed away for too long. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_PRESENCE_H
#define HFV_LINK_STANAG4197_FOLLOW_PRESENCE_H

#include "link/stanag4197/follow/progress.h"

/* A sum of evidence that is held at or below zero. Each return to zero confirms all frames so far.
 */
typedef struct {
    float sum;
    int64_t confirmed;
} hfv_cusum;

typedef struct {
    hfv_cusum all;  /* Of the cyclic prefix and the Golay words. */
    hfv_cusum code; /* Of the words alone, which shows frames that are misnumbered. */
} hfv_presence;

/* Begins a lock whose first frame is `first`, with those before `confirmed` taken as heard. */
void hfv_presence_start(hfv_presence *presence, int64_t first, int64_t confirmed);
/* Weighs the newest frame, and may confirm it and all before it. */
void hfv_presence_weigh(hfv_presence *presence, const hfv_demodulator *demod);
/* For proof from beyond the modem that the frames before `end` were heard. */
void hfv_presence_vouch(hfv_presence *presence, int64_t end);
/* For a transmission that is known to stop at `end`. */
void hfv_presence_end_at(hfv_presence *presence, int64_t end);

/* The first frame that a search should look at again, or INT64_MAX while all is well. */
int64_t hfv_presence_doubted_frame(const hfv_presence *presence, const hfv_progress *progress);
/* Whether the newest frame is confirmed, and its Golay words leave no doubt. */
bool hfv_presence_is_firm(const hfv_presence *presence, const hfv_progress *progress);
/* Whether the latest frames since `since_s` are good enough to keep the speaker for. */
bool hfv_presence_is_usable(const hfv_progress *progress, double since_s);
bool hfv_presence_seems_gone(const hfv_presence *presence);
bool hfv_presence_has_lapsed(const hfv_progress *progress);

#endif
