#include "vocoder/apc/analysis.h"

#include "dsp/maths.h"

#include <string.h>

enum { SAMPLES = HFV_APC_FRAME_SAMPLES, SPAN = HFV_APC_ORDER + SAMPLES };

static const float q1_per_rms = 0.6875f; /* Appendix F, 50.1 */

static float dot(const float *a, const float *b, int count) {
    float sum = 0;
    for (int i = 0; i < count; i++) sum += a[i] * b[i];
    return sum;
}

/* Takes the period whose coded gain removes the most energy. Appendix F's magnitude difference
 * function approximates that choice. */
void hfv_apc_choose_pitch(const float *speech, hfv_apc_frame *frame) {
    frame->tau = frame->alpha = 0;
    float most_removed = 0;
    for (uint8_t tau = 1; tau <= (uint8_t)HFV_APC_TAU_CODES; tau++) {
        const float *earlier = speech - hfv_apc_decode_tau(tau);
        const float shared = dot(speech, earlier, SAMPLES), energy = dot(earlier, earlier, SAMPLES);
        const uint8_t code = energy > 1 ? hfv_apc_code_alpha(shared / energy) : 0;
        if (code == 0) continue; /* 5.4.2.5.1.1 */
        const float alpha = hfv_apc_decode_alpha(code);
        const float removed = alpha * (2 * shared - alpha * energy);
        if (removed <= most_removed) continue;
        most_removed = removed;
        frame->tau = tau;
        frame->alpha = code;
    }
}

/* A covariance lattice (Burg's method): each stage is coded before the next is found, so that the
 * later ones make up for its rounding. Returns the energy that is left. */
static float choose_reflections(float forward[SPAN], float damping, hfv_apc_frame *frame) {
    float backward[SPAN];
    memcpy(backward, forward, sizeof backward);
    const float *now = forward + HFV_APC_ORDER, *before = backward + HFV_APC_ORDER - 1;
    for (int stage = 0; stage < HFV_APC_ORDER; stage++) {
        const float energy = dot(now, now, SAMPLES) + dot(before, before, SAMPLES);
        frame->rc[stage] = hfv_apc_code_rc(damping * 2 * dot(now, before, SAMPLES) / (energy + 1));
        const float rc = hfv_apc_decode_rc(frame->rc[stage]);
        for (int n = SPAN - 1; n > stage; n--) {
            backward[n] = backward[n - 1] - rc * forward[n];
            forward[n] -= rc * backward[n - 1];
        }
    }
    return dot(now, now, SAMPLES);
}

float hfv_apc_choose_spectrum(const float *speech, float damping, hfv_apc_frame *frame) {
    const int period = hfv_apc_decode_tau(frame->tau);
    const float alpha = period ? hfv_apc_decode_alpha(frame->alpha) : 0;
    float err_1[SPAN];
    for (int n = -HFV_APC_ORDER; n < SAMPLES; n++)
        err_1[HFV_APC_ORDER + n] = speech[n] - alpha * speech[n - period];
    return q1_per_rms * sqrtf(choose_reflections(err_1, damping, frame) / SAMPLES);
}
