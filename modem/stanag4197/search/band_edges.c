#include "modem/stanag4197/search/band_edges.h"

#include "dsp/maths.h"

#include <stdlib.h>

/* Priors, as ln of odds. Stronger ones settle ties in favour of the usual tuning, and hold a signal
 * far off tune to it; a wider margin lets the payload correct more (bench_stations filters,
 * bench_receiver entry). */
static const float expected_bonus = 2.5f, cost_per_hz = 0.001f, far_cost = 0.8f,
                   credible_margin = 2.5f;
/* A higher share discounts more edges behind filters, and more beside a sender's distortion
 * (bench_stations filters). */
static const float filtered_share = 0.25f, filtered_weight = 0.3f;

/* A lower floor settles more entries behind steep filters, and misleads more in fading
 * (bench_stations). Under that share, 2 dB, the vernier says too little to be worth its time. */
static const double vernier_floor_degrees = 1.2;
static const float least_vernier_share = 0.6f;

/* The power a little way beyond an edge. */
static float power_beyond(const float *power, int edge, int step) {
    float sum = 0;
    for (int away = 2; away <= 4; away++)
        sum += power[hfv_clamp_int(edge + step * away, 0, HFV_MAX_BINS - 1)];
    return sum;
}

/* A step at each edge, and more power inside than out. Where the noise is gone too, the step may be
 * a filter's, and counts for little. */
static float score_band(const float *power, const float *levels, int first) {
    const int last = first + HFV_TONES - 1;
    const float below = power_beyond(power, first, -1), above = power_beyond(power, last, 1);
    float score = 0;
    for (int bin = first; bin <= last; bin++) score += 0.5f * levels[bin];
    return score +
           (below < filtered_share * above ? filtered_weight : 1) *
               (levels[first] - levels[first - 1]) +
           (above < filtered_share * below ? filtered_weight : 1) *
               (levels[last] - levels[last + 1]);
}

/* The fourth power takes the data off the phase changes (Viterbi and Viterbi's estimator). */
static hfv_uncertain measure_off_grid(const hfv_heard_frame *frames, int count, float share) {
    if (share < least_vernier_share) return (hfv_uncertain){0, INFINITY};
    float complex sum = 0;
    float energy = 0;
    for (const hfv_heard_frame *frame = frames + 1; frame < frames + count; frame++) {
        const float scale = 1 / hfv_maxf(frame[0].power, frame[-1].power);
        for (int bin = 0; bin < HFV_MAX_BINS; bin++) {
            const float complex change = scale * frame[0].bins[bin] * conjf(frame[-1].bins[bin]);
            const float complex square = change * change;
            const float complex term = square * square / (hfv_power(square) + 0.25f);
            sum += term;
            energy += hfv_power(term);
        }
    }
    const double own = sqrtf(energy / (2 * hfv_power(sum) + HFV_SILENT_POWER)) / 4;
    const double prefix =
        hfv_prefix_deviation_radians(share, count) * HFV_VOICE_SAMPLES / HFV_VOICE_FFT;
    const double degrees = 360 / HFV_TAU;
    return (hfv_uncertain){degrees * cargf(sum) / 4,
                           hypot(degrees * hypot(own, prefix), vernier_floor_degrees)};
}

/* Student's t, as fading gives the two measures of tuning different errors. */
static float vernier_cost(hfv_uncertain off_grid_degrees, int shift) {
    const double degrees_per_tone = 360.0 * HFV_VOICE_SAMPLES / HFV_VOICE_FFT;
    const double error = remainder(off_grid_degrees.value - shift * degrees_per_tone, 45) /
                         off_grid_degrees.deviation;
    return (float)(2.5 * log1p(error * error / 4));
}

hfv_band_edges hfv_band_edges_find(const hfv_heard_frame *frames, int count, float signal_share,
                                   double offset_hz, double expected_hz) {
    const hfv_uncertain off_grid_degrees = measure_off_grid(frames, count, signal_share);
    float power[HFV_MAX_BINS] = {0};
    for (const hfv_heard_frame *frame = frames; frame < frames + count; frame++)
        for (int bin = 0; bin < HFV_MAX_BINS; bin++)
            power[bin] += hfv_minf(hfv_power(frame->bins[bin]) / frame->power, 4);
    float mean = HFV_SILENT_POWER, levels[HFV_MAX_BINS];
    for (int bin = 0; bin < HFV_MAX_BINS; bin++) mean += power[bin] / HFV_MAX_BINS;
    /* The floor hides a sender's distortion and the slopes of filters. */
    for (int bin = 0; bin < HFV_MAX_BINS; bin++) levels[bin] = logf(power[bin] / mean + 0.1f);
    hfv_band_edges edges = {.shift = -HFV_MAX_TONE_SHIFT};
    float *scores = edges.scores + HFV_MAX_TONE_SHIFT;
    for (int shift = -HFV_MAX_TONE_SHIFT; shift <= HFV_MAX_TONE_SHIFT; shift++) {
        const double hz = offset_hz + shift * HFV_TONE_SPACING_HZ;
        const bool expected = fabs(hz - expected_hz) < HFV_TONE_SPACING_HZ / 2;
        scores[shift] =
            score_band(power, levels, HFV_MAX_BINS / 2 + hfv_voice_shape.first_bin + shift) -
            cost_per_hz * (float)fabs(hz) + (expected ? expected_bonus : 0) -
            (fabs(hz) > HFV_MAX_OFFSET_HZ ? far_cost : 0) - vernier_cost(off_grid_degrees, shift);
        if (scores[shift] > scores[edges.shift]) edges.shift = shift;
    }
    return edges;
}

bool hfv_band_edges_allow(const hfv_band_edges *edges, int shift) {
    const float *scores = edges->scores + HFV_MAX_TONE_SHIFT;
    return abs(shift) <= HFV_MAX_TONE_SHIFT &&
           scores[shift] > scores[edges->shift] - credible_margin;
}
