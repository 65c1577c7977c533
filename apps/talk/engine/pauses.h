/* Tells the pauses in speech from the speech, against whatever background there is. */
#ifndef HFV_APPS_TALK_ENGINE_PAUSES_H
#define HFV_APPS_TALK_ENGINE_PAUSES_H

#include "radio/live/drift.h"

#define HFV_PAUSE_BLOCK_S 0.01

typedef struct {
    double pause_s;       /* How long it has been quiet, as of the last whole block. */
    size_t block, filled; /* The samples in a block, and so far in this one. */
    double energy, peak_dbfs;
    float pole, last_in, last_out;
    hfv_low_water background_dbfs;
} hfv_pauses;

/* It begins as if after a long pause. */
hfv_pauses hfv_pauses_start(double rate_hz);
/* Likewise, but it remembers the level and the background. */
void hfv_pauses_restart(hfv_pauses *pauses);
/* Takes samples up to the end of a block, and says how many. */
size_t hfv_pauses_push(hfv_pauses *pauses, const float *speech, size_t count);

#endif
