/* APC/SQ's segmented quantiser (MIL-STD-188-113, 5.4.2.5.3 to 5.4.2.5.5): two spins of the feedback
 * loop, the first to measure the error signal and the second to code it. */
#ifndef HFV_VOCODER_APC_QUANTISER_H
#define HFV_VOCODER_APC_QUANTISER_H

#include "vocoder/apc/synthesis.h"
#include "vocoder/apc/weighting.h"

/* All zeros at rest. */
typedef struct {
    hfv_apc_synthesiser synthesiser; /* In step with the receiver's. */
    hfv_apc_noise noise;
} hfv_apc_quantiser;

/* Sets `q`, `segq` and `positive` in a frame that has been analysed, given its Q1. Returns the
 * energy of the weighted coding noise. */
float hfv_apc_quantise(hfv_apc_quantiser *quantiser, const float speech[HFV_APC_FRAME_SAMPLES],
                       const hfv_apc_weighting *weighting, float q1, hfv_apc_frame *frame);

#endif
