/* APC/SQ's segmented quantiser (MIL-STD-188-113, 5.4.2.5.3 to 5.4.2.5.5): two spins of the feedback
 * loop, the first to measure the error signal and the second to code it. */
#ifndef HFV_VOCODER_APC_QUANTISER_H
#define HFV_VOCODER_APC_QUANTISER_H

#include "vocoder/apc/synthesis.h"

/* All zeros at rest. */
typedef struct {
    hfv_apc_synthesiser synthesiser; /* In step with the receiver's. */
    float noise[2];                  /* The last weighted coding noise, the newest first. */
} hfv_apc_quantiser;

/* Sets `q`, `segq` and `positive` in a frame that has been analysed, given its Q1. */
void hfv_apc_quantise(hfv_apc_quantiser *quantiser, const float speech[HFV_APC_FRAME_SAMPLES],
                      float q1, hfv_apc_frame *frame);

#endif
