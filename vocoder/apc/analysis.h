/* Chooses the predictors of an APC/SQ frame (MIL-STD-188-113, Appendix F, 50.1). */
#ifndef HFV_VOCODER_APC_ANALYSIS_H
#define HFV_VOCODER_APC_ANALYSIS_H

#include "vocoder/apc/frame.h"
#include "vocoder/apc/tables.h"

/* The samples before a frame that the analysis reads. */
enum { HFV_APC_HISTORY = HFV_APC_LONGEST_PERIOD + HFV_APC_ORDER };

/* Sets `tau` and `alpha` for the pre-emphasised frame that starts at `speech`. */
void hfv_apc_choose_pitch(const float *speech, hfv_apc_frame *frame);

/* Sets `rc`, each scaled by `damping`, to fit what the frame's pitch predictor leaves. Returns Q1,
 * the first estimate of the error signal's size. */
float hfv_apc_choose_spectrum(const float *speech, float damping, hfv_apc_frame *frame);

#endif
