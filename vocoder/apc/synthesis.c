#include "vocoder/apc/synthesis.h"

#include "dsp/maths.h"

#include <string.h>

/* Beyond any pre-emphasised speech. Only damaged frames, with a pitch gain over 1, reach it. */
static const float saturation = 4 * HFV_APC_FULL_SCALE;

/* Appendix F, 50.1 */
static void convert_to_predictor(const uint8_t *rc_codes, float *predictor) {
    for (int order = 0; order < HFV_APC_ORDER; order++) {
        const float rc = hfv_apc_decode_rc(rc_codes[order]);
        float lower[HFV_APC_ORDER];
        memcpy(lower, predictor, sizeof lower);
        for (int i = 0; i < order; i++) predictor[i] -= rc * lower[order - 1 - i];
        predictor[order] = rc;
    }
}

/* 5.4.2.5.4: straight lines between the segments' centres, where the error signal is zero. */
static void interpolate_levels(const hfv_apc_frame *frame, float last_level, float *levels) {
    const float q = hfv_apc_decode_q(frame->q);
    int n = 0;
    for (int segment = 0; segment < HFV_APC_SEGMENTS; segment++) {
        const float level = q * hfv_apc_decode_segq(frame->segq[segment]);
        const int steps = segment == 0 ? HFV_APC_SEGMENT_CENTRE : HFV_APC_SEGMENT_SAMPLES;
        const int centre = segment * HFV_APC_SEGMENT_SAMPLES + HFV_APC_SEGMENT_CENTRE;
        for (int step = 1; n < centre; step++)
            levels[n++] = last_level + (level - last_level) * (float)step / (float)steps;
        levels[n++] = 0;
        last_level = level;
    }
    while (n < HFV_APC_FRAME_SAMPLES) levels[n++] = last_level;
}

hfv_apc_model hfv_apc_decode_model(const hfv_apc_frame *frame, float last_level) {
    hfv_apc_model model = {.period = hfv_apc_decode_tau(frame->tau)};
    if (model.period) model.alpha = hfv_apc_decode_alpha(frame->alpha); /* Table X, note 1 */
    convert_to_predictor(frame->rc, model.predictor);
    interpolate_levels(frame, last_level, model.levels);
    return model;
}

float hfv_apc_saturate(float value) {
    return fabsf(value) < 1e-9f ? 0 : hfv_clampf(value, -saturation, saturation);
}

float hfv_apc_synthesise(hfv_apc_synthesiser *synthesiser, const hfv_apc_model *model, int n,
                         bool positive) {
    const float error = positive ? model->levels[n] : -model->levels[n];
    const float predicted = hfv_apc_saturate(hfv_apc_predict(model, synthesiser->recent) + error);
    hfv_apc_remember(synthesiser->recent, predicted);
    const float sample =
        hfv_apc_saturate(predicted + hfv_apc_pitch_prediction(synthesiser, model, n));
    synthesiser->speech[HFV_APC_LONGEST_PERIOD + n] = sample;
    return sample;
}

void hfv_apc_end_frame(hfv_apc_synthesiser *synthesiser, const hfv_apc_model *model) {
    memmove(synthesiser->speech, synthesiser->speech + HFV_APC_FRAME_SAMPLES,
            HFV_APC_LONGEST_PERIOD * sizeof(float));
    synthesiser->last_level = model->levels[HFV_APC_FRAME_SAMPLES - 1];
}
