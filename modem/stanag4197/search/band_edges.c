#include "modem/stanag4197/search/band_edges.h"

#include "dsp/maths.h"

#include <stdlib.h>

static const float expected_bonus = 2.5f, cost_per_hz = 0.001f, far_cost = 0.8f,
                   credible_margin = 2.5f;

/* A step at each edge, and more power inside than out. */
static float score_band(const float *levels, int first) {
    const int last = first + HFV_TONES - 1;
    float score = 0;
    for (int bin = first; bin <= last; bin++) score += 0.5f * levels[bin];
    return score + levels[first] - levels[first - 1] + levels[last] - levels[last + 1];
}

hfv_band_edges hfv_band_edges_find(const float power[HFV_MAX_BINS], double offset_hz,
                                   double expected_hz) {
    float mean = HFV_SILENT_POWER, levels[HFV_MAX_BINS];
    for (int bin = 0; bin < HFV_MAX_BINS; bin++) mean += power[bin] / HFV_MAX_BINS;
    /* The floor hides a sender's distortion and the slopes of filters. */
    for (int bin = 0; bin < HFV_MAX_BINS; bin++) levels[bin] = logf(power[bin] / mean + 0.1f);
    hfv_band_edges edges = {.shift = -HFV_MAX_TONE_SHIFT};
    float *scores = edges.scores + HFV_MAX_TONE_SHIFT;
    for (int shift = -HFV_MAX_TONE_SHIFT; shift <= HFV_MAX_TONE_SHIFT; shift++) {
        const double hz = offset_hz + shift * HFV_TONE_SPACING_HZ;
        const bool expected = fabs(hz - expected_hz) < HFV_TONE_SPACING_HZ / 2;
        scores[shift] = score_band(levels, HFV_MAX_BINS / 2 + hfv_voice_shape.first_bin + shift) -
                        cost_per_hz * (float)fabs(hz) + (expected ? expected_bonus : 0) -
                        (fabs(hz) > HFV_MAX_OFFSET_HZ ? far_cost : 0);
        if (scores[shift] > scores[edges.shift]) edges.shift = shift;
    }
    return edges;
}

bool hfv_band_edges_allow(const hfv_band_edges *edges, int shift) {
    const float *scores = edges->scores + HFV_MAX_TONE_SHIFT;
    return abs(shift) <= HFV_MAX_TONE_SHIFT &&
           scores[shift] > scores[edges->shift] - credible_margin;
}
