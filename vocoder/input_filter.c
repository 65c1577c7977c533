#include "vocoder/input_filter.h"

#include "dsp/maths.h"
#include "dsp/resampler.h"

#include <liquid/liquid.h>
#include <string.h>

enum { HISTORY = HFV_INPUT_FILTER_TAPS - 1, LANES = 32 };
_Static_assert(HFV_CODEC_BLOCK % LANES == 0, "convolve() works in whole groups of lanes");

static const float cutoff_hz = 77, ripple_db = 36;

void hfv_input_filter_init(hfv_input_filter *filter, hfv_samples_fn *on_samples, void *user) {
    *filter = (hfv_input_filter){
        .to_skip = HFV_INPUT_FILTER_DELAY, .on_samples = on_samples, .user = user};
    /* The input less its low-passed self. A low-pass gain of exactly 1 leaves no dc at all. */
    liquid_firdes_kaiser(HFV_INPUT_FILTER_TAPS, cutoff_hz / HFV_SPEECH_RATE_HZ, ripple_db, 0,
                         filter->taps);
    float gain = 0;
    for (size_t i = 0; i < HFV_INPUT_FILTER_TAPS; i++) gain += filter->taps[i];
    for (size_t i = 0; i < HFV_INPUT_FILTER_TAPS; i++) filter->taps[i] /= -gain;
    filter->taps[HFV_INPUT_FILTER_DELAY] += 1;
}

/* Rounds `count` up to whole groups, so that every sample goes through the same arithmetic. */
HFV_VECTORISED static void convolve(const hfv_input_filter *filter, float *out, size_t count) {
    for (size_t first = 0; first < count; first += LANES) {
        float sums[LANES] = {0};
        for (size_t tap = 0; tap < HFV_INPUT_FILTER_TAPS; tap++)
            for (size_t lane = 0; lane < LANES; lane++)
                sums[lane] += filter->taps[tap] * filter->input[first + tap + lane];
        memcpy(out + first, sums, sizeof sums);
    }
}

void hfv_input_filter_push(hfv_input_filter *filter, const float *speech, size_t count) {
    float out[HFV_CODEC_BLOCK];
    memcpy(filter->input + HISTORY, speech, count * sizeof *speech);
    convolve(filter, out, count);
    memmove(filter->input, filter->input + count, HISTORY * sizeof *speech);

    const size_t skipped = hfv_min_size(filter->to_skip, count);
    filter->to_skip -= skipped;
    if (count > skipped) filter->on_samples(filter->user, out + skipped, count - skipped);
}

void hfv_input_filter_finish(hfv_input_filter *filter) {
    const float silence[HFV_INPUT_FILTER_DELAY] = {0};
    hfv_input_filter_push(filter, silence, HFV_COUNT(silence));
    memset(filter->input, 0, sizeof filter->input);
    filter->to_skip = HFV_INPUT_FILTER_DELAY;
}

void hfv_input_filter_to_resampler(void *resampler, const float *speech, size_t count) {
    hfv_resampler_push(resampler, speech, count);
}
