#include "vocoder/lpc/oscillators.h"

#include "dsp/lanes.h"

/* A voice does not glide further than this in half a frame; a larger step is cross-faded. */
static const float widest_glide = 1.15f;

/* Lines this far under the 12-bit scale's step are not worth sounding. */
static const float faintest_amplitude = 0.002f;

/* Returns the phase of the fundamental at the end. */
HFV_VECTORISED static float glide(const hfv_lpc_lines *from, const hfv_lpc_lines *to, float turns,
                                  float *restrict out) {
    const float start = HFV_LPC_HALF_FRAME / from->period;
    const float bend = (HFV_LPC_HALF_FRAME / to->period - start) / 2;
    float along[HFV_LPC_STEP_ROOM], fundamental[HFV_LPC_STEP_ROOM], sum[HFV_LPC_STEP_ROOM];
    for (int n = 0; n < HFV_LPC_STEP_ROOM; n++) {
        along[n] = (float)n / HFV_LPC_HALF_FRAME;
        fundamental[n] = turns + along[n] * (start + along[n] * bend);
        sum[n] = out[n];
    }
    const int count = from->count > to->count ? from->count : to->count;
    for (int k = 0; k < count; k++) {
        const float first = from->amplitudes[k], last = to->amplitudes[k];
        if (first + last < faintest_amplitude) continue;
        const float offset = first > 0 ? from->offsets[k] : to->offsets[k];
        const float change = last > 0 ? to->offsets[k] - offset : 0;
        const float drift = change - hfv_lane_round(change), harmonic = (float)(k + 1);
        for (int n = 0; n < HFV_LPC_STEP_ROOM; n++) {
            const float phase = harmonic * fundamental[n] + (offset + drift * along[n]);
            sum[n] += (first + (last - first) * along[n]) * hfv_lane_sin(phase);
        }
    }
    memcpy(out, sum, sizeof sum);
    const float end = turns + start + bend;
    return end - hfv_lane_round(end);
}

void hfv_lpc_oscillators_run(hfv_lpc_oscillators *bank, const hfv_lpc_lines *next,
                             float out[HFV_LPC_STEP_ROOM]) {
    const float period = bank->lines.period;
    if (period * widest_glide < next->period || period > next->period * widest_glide) {
        if (bank->lines.count > 0)
            glide(&bank->lines, &(hfv_lpc_lines){.period = period}, bank->turns, out);
        bank->lines = (hfv_lpc_lines){.period = next->period};
    }
    bank->turns = glide(&bank->lines, next, bank->turns, out);
    bank->lines = *next;
}
