/* Judges from each frame's evidence whether the signal is still there. Mode 2400 has no end marker,
 * so an end looks like a fade until the signal has stayed away for too long. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_PRESENCE_H
#define HFV_LINK_STANAG4197_FOLLOW_PRESENCE_H

#include "link/stanag4197/follow/progress.h"

/* Sums of evidence that are held at or below zero. One that is back at zero proves the signal. */
typedef struct {
    float cusum;      /* Of all the evidence. */
    float code_cusum; /* Of the Golay words' alone, which shows frames that are misnumbered. */
    int64_t code_confirmed;
} hfv_presence;

void hfv_presence_start(hfv_presence *presence, int64_t first);
/* Weighs the newest frame, and may confirm it and all before it. */
void hfv_presence_weigh(hfv_presence *presence, hfv_progress *progress);

/* The first frame that a search should look at again, or INT64_MAX while all is well. */
int64_t hfv_presence_doubted_frame(const hfv_presence *presence, const hfv_progress *progress);
/* Whether the newest frame is confirmed, and its Golay words leave no doubt. */
bool hfv_presence_is_firm(const hfv_presence *presence, const hfv_progress *progress);
bool hfv_presence_seems_gone(const hfv_presence *presence);
bool hfv_presence_has_lapsed(const hfv_progress *progress);

#endif
