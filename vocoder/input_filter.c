#include "vocoder/input_filter.h"

#include "dsp/maths.h"
#include "dsp/resampler.h"

#include <string.h>

enum { HISTORY = HFV_INPUT_FILTER_TAPS - 1, LANES = 32 };
_Static_assert(HFV_CODEC_BLOCK % LANES == 0, "convolve() works in whole groups of lanes");

static const double cutoff_hz = 80;

/* Adds a windowed sinc whose gain at dc is exactly `gain`. The window stands on a pedestal, which
 * gives up depth for an edge steep enough to lie between 60 and 100 Hz. */
static void add_low_pass(float taps[HFV_INPUT_FILTER_TAPS], double edge_hz, double gain) {
    const double pedestal = 0.62, radians = HFV_TAU * edge_hz / HFV_SPEECH_RATE_HZ;
    double shape[HFV_INPUT_FILTER_TAPS], sum = 0;
    for (int i = 0; i < HFV_INPUT_FILTER_TAPS; i++) {
        const int n = i - HFV_INPUT_FILTER_DELAY;
        const double window = pedestal + (1 - pedestal) * cos(HFV_PI * n / HFV_INPUT_FILTER_DELAY);
        shape[i] = window * (n ? sin(radians * n) / n : radians);
        sum += shape[i];
    }
    for (int i = 0; i < HFV_INPUT_FILTER_TAPS; i++) taps[i] += (float)(shape[i] * gain / sum);
}

static void add_high_pass(float taps[HFV_INPUT_FILTER_TAPS], double edge_hz, double gain) {
    add_low_pass(taps, edge_hz, -gain);
    taps[HFV_INPUT_FILTER_DELAY] += (float)gain;
}

void hfv_input_filter_init(hfv_input_filter *filter, hfv_samples_fn *on_samples, void *user) {
    *filter = (hfv_input_filter){
        .to_skip = HFV_INPUT_FILTER_DELAY, .on_samples = on_samples, .user = user};
    add_high_pass(filter->taps, cutoff_hz, 1);
}

void hfv_input_filter_lift_outside(hfv_input_filter *filter, double low_hz, double high_hz,
                                   double lift_db) {
    const double extra_gain = hfv_db_to_amplitude(lift_db) - 1;
    add_high_pass(filter->taps, cutoff_hz, extra_gain);
    add_high_pass(filter->taps, low_hz, -extra_gain);
    add_high_pass(filter->taps, high_hz, extra_gain);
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
