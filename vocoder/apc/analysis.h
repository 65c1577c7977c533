/* Chooses the predictors of an APC/SQ frame (MIL-STD-188-113, Appendix F, 50.1). */
#ifndef HFV_VOCODER_APC_ANALYSIS_H
#define HFV_VOCODER_APC_ANALYSIS_H

#include "vocoder/apc/frame.h"
#include "vocoder/apc/tables.h"

/* The samples before a frame that the analysis reads. */
enum { HFV_APC_HISTORY = HFV_APC_LONGEST_PERIOD + HFV_APC_ORDER };

/* Sets `tau`, `alpha` and `rc` for the pre-emphasised frame that starts at `speech`, and returns
 * Q1, the first estimate of the error signal's size. */
float hfv_apc_analyse(const float *speech, hfv_apc_frame *frame);

#endif
