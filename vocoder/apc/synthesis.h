/* APC/SQ's synthesiser (MIL-STD-188-113, 5.4.3.3 and Appendix F): the error signal drives a
 * fourth-order predictor and then a pitch loop. The encoder runs one too, in its feedback loop.
 * Its speech is pre-emphasised, and in steps of the 12-bit converter. */
#ifndef HFV_VOCODER_APC_SYNTHESIS_H
#define HFV_VOCODER_APC_SYNTHESIS_H

#include "vocoder/apc/frame.h"
#include "vocoder/apc/tables.h"

enum { HFV_APC_FULL_SCALE = 2048 }; /* 5.4.2.2 */

/* 5.4.2.4: the weights of the last two samples in the pre-emphasis. */
#define HFV_APC_EMPHASIS_1 (-1.0f)
#define HFV_APC_EMPHASIS_2 0.5f

/* A frame's parameters, decoded. */
typedef struct {
    int period; /* In samples. */
    float alpha;
    float predictor[HFV_APC_ORDER];      /* PC1 to PC4 */
    float levels[HFV_APC_FRAME_SAMPLES]; /* The size of the error signal at each sample. */
} hfv_apc_model;

/* All zeros at rest. */
typedef struct {
    float speech[HFV_APC_LONGEST_PERIOD + HFV_APC_FRAME_SAMPLES]; /* The past, then this frame. */
    float recent[HFV_APC_ORDER]; /* The predictor's outputs, the newest first. */
    float last_level;
} hfv_apc_synthesiser;

hfv_apc_model hfv_apc_decode_model(const hfv_apc_frame *frame, float last_level);

static inline float hfv_apc_predict(const hfv_apc_model *model, const float *recent) {
    float sum = 0;
    for (int i = 0; i < HFV_APC_ORDER; i++) sum += model->predictor[i] * recent[i];
    return sum;
}

static inline void hfv_apc_remember(float recent[HFV_APC_ORDER], float newest) {
    for (int i = HFV_APC_ORDER - 1; i > 0; i--) recent[i] = recent[i - 1];
    recent[0] = newest;
}

/* What the pitch loop adds to sample `n` of this frame. */
static inline float hfv_apc_pitch_prediction(const hfv_apc_synthesiser *synthesiser,
                                             const hfv_apc_model *model, int n) {
    return model->alpha * synthesiser->speech[HFV_APC_LONGEST_PERIOD + n - model->period];
}

/* Keeps a value in a feedback loop from growing without bound, or dying away into the slow,
 * subnormal numbers. */
float hfv_apc_saturate(float value);

/* Makes and returns sample `n` of this frame. Call it for each `n` in turn. */
float hfv_apc_synthesise(hfv_apc_synthesiser *synthesiser, const hfv_apc_model *model, int n,
                         bool positive);

void hfv_apc_end_frame(hfv_apc_synthesiser *synthesiser, const hfv_apc_model *model);

#endif
