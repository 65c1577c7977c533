#include "modem/stanag4197/cyclic_prefix.h"

#include "dsp/lanes.h"

/* More steadies a weak start, and is slower to find a second path (thresholds.sh, `poor`). */
static const float first_frames = 6; /* What a starting guess is worth. */

void hfv_prefix_start(hfv_cyclic_prefix *prefix, const hfv_frame_shape *shape, float signal_share) {
    *prefix = (hfv_cyclic_prefix){.shape = shape, .frames = first_frames};
    for (int i = 0; i < hfv_prefix_samples(shape); i++)
        prefix->correlation[hfv_span_lead(shape) + i] = signal_share;
    hfv_prefix_fit(prefix);
}

void hfv_prefix_inherit(hfv_cyclic_prefix *prefix, const hfv_frame_shape *shape,
                        const hfv_cyclic_prefix *earlier) {
    *prefix = (hfv_cyclic_prefix){.shape = shape, .frames = first_frames / earlier->signal_share};
    const int shift = hfv_span_lead(shape) - hfv_span_lead(earlier->shape);
    for (int i = 0; i < earlier->shape->fft; i++)
        prefix->correlation[i + shift] = earlier->signal_share * earlier->repeated[i];
    hfv_prefix_fit(prefix);
}

/* A pair's difference is used, not its product, as it does not depend on the waveform's peaks.
 */
HFV_VECTORISED static void learn(hfv_cyclic_prefix *restrict prefix,
                                 const float complex *restrict span, float gain) {
    const int fft = prefix->shape->fft;
    float power[HFV_MAX_BINS], difference[HFV_MAX_BINS];
    for (int i = 0; i < fft; i++) {
        power[i] = hfv_power(span[i]) + hfv_power(span[i + fft]);
        difference[i] = hfv_power(span[i] - span[i + fft]);
    }
    const float total = hfv_lane_sum(power, fft);
    if (total < HFV_SILENT_POWER) return;
    for (int i = 0; i < fft; i++)
        prefix->correlation[i] +=
            gain * (1 - difference[i] * ((float)fft / total) - prefix->correlation[i]);
}

void hfv_prefix_learn(hfv_cyclic_prefix *prefix, const float complex *span, float weight,
                      float most_frames) {
    prefix->frames = hfv_minf(prefix->frames + weight, most_frames);
    if (weight > 0) learn(prefix, span, weight / prefix->frames);
}

void hfv_prefix_move(hfv_cyclic_prefix *prefix, int samples) {
    const int fft = prefix->shape->fft;
    float moved[HFV_MAX_BINS] = {0};
    for (int i = 0; i < fft; i++)
        if (i + samples >= 0 && i + samples < fft) moved[i] = prefix->correlation[i + samples];
    memcpy(prefix->correlation, moved, sizeof moved);
}

HFV_VECTORISED static hfv_prefix_match match(const hfv_cyclic_prefix *restrict prefix,
                                             const float complex *restrict span) {
    const int fft = prefix->shape->fft, half = fft / 2;
    float real[HFV_MAX_BINS] = {0}, imaginary[HFV_MAX_BINS] = {0}, power[HFV_MAX_BINS] = {0};
    float inside[HFV_MAX_BINS] = {0}, outside[HFV_MAX_BINS] = {0};
    for (int i = 0; i < fft; i++) {
        const float complex product = span[i + fft] * conjf(span[i]);
        real[i] = crealf(product);
        imaginary[i] = cimagf(product);
        power[i] = (hfv_power(span[i]) + hfv_power(span[i + fft])) / 2;
        inside[i] = prefix->repeated[i] * prefix->repeated[i];
        outside[i] = prefix->repeated[i] == 0 ? 1 : 0;
    }
    const float in = 1 / hfv_lane_sum(inside, fft);
    hfv_prefix_match found = {.inside = in * hfv_complex(hfv_lane_dot(inside, real, fft),
                                                         hfv_lane_dot(inside, imaginary, fft)),
                              .power = in * hfv_lane_dot(inside, power, fft)};
    for (int side = 0; side < fft; side += half)
        found.outside = hfv_maxf(found.outside, hfv_lane_dot(outside + side, real + side, half) /
                                                    (hfv_lane_sum(outside + side, half) + 2));
    return found;
}

hfv_prefix_match hfv_prefix_correlate(const hfv_cyclic_prefix *prefix, const float complex *span) {
    return match(prefix, span);
}

static float evidence_at(float expected, float heard) {
    const float independent_pairs = 11;
    const float missed = 1 - expected * heard;
    return independent_pairs * logf((1 - expected * expected) / (missed * missed));
}

float hfv_prefix_evidence(const hfv_cyclic_prefix *prefix, hfv_prefix_match match,
                          float least_power) {
    const float faint_share = 0.3f, faint_odds = 0.15f;
    /* Steady tones match everywhere, so only the contrast counts. */
    const float steady = hfv_maxf(match.outside - 0.35f * match.power, 0);
    const float heard = hfv_clampf((crealf(match.inside) - 2 * steady) /
                                       (hfv_maxf(match.power, least_power) + HFV_SILENT_POWER),
                                   -1, 1);
    const float share = hfv_clampf(0.85f * prefix->signal_share, faint_share, 0.8f);
    return logf((1 - faint_odds) * expf(evidence_at(share, heard)) +
                faint_odds * expf(evidence_at(faint_share, heard)));
}
