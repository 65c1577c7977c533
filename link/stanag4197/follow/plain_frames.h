/* Mode 2400 and opaque payloads: each modem frame is given as it is. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_PLAIN_FRAMES_H
#define HFV_LINK_STANAG4197_FOLLOW_PLAIN_FRAMES_H

#include "link/delivery.h"
#include "link/stanag4197/follow/progress.h"

/* Gives the frames that are ready. `signal_gone` silences the speech of those that are due but not
 * yet confirmed. */
void hfv_plain_frames_give(const hfv_progress *progress, bool signal_gone, hfv_delivery *delivery);

#endif
