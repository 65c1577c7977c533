/* How the fields of LPC-10 move from one frame to the next in speech. */
#ifndef HFV_VOCODER_LPC10_MOTION_H
#define HFV_VOCODER_LPC10_MOTION_H

#include "vocoder/lpc/frame.h"

typedef enum {
    HFV_LPC10_INTO_UNVOICED,
    HFV_LPC10_INTO_VOICED,
    HFV_LPC10_STILL_VOICED,
    HFV_LPC10_CONTEXTS
} hfv_lpc10_context;

/* The next index is near `offset + slope * index`, and typically `spread` away from it. */
typedef struct {
    float offset, slope, spread;
} hfv_lpc10_motion;

extern const hfv_lpc10_motion hfv_lpc10_motions[HFV_LPC10_CONTEXTS][HFV_LPC_PARAMETERS];

#endif
