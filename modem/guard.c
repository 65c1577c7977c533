#include "modem/guard.h"

#include "dsp/lanes.h"

static const float first_frames = 6; /* What a starting guess is worth. */

void hfv_guard_start(hfv_guard *guard, const hfv_frame_shape *shape, float signal_share) {
    *guard = (hfv_guard){.shape = shape, .frames = first_frames};
    for (int i = 0; i < hfv_guard_samples(shape); i++)
        guard->likeness[hfv_span_lead(shape) + i] = signal_share;
    hfv_guard_fit(guard);
}

void hfv_guard_inherit(hfv_guard *guard, const hfv_frame_shape *shape, const hfv_guard *earlier) {
    *guard = (hfv_guard){.shape = shape, .frames = first_frames / earlier->signal_share};
    const int shift = hfv_span_lead(shape) - hfv_span_lead(earlier->shape);
    for (int i = 0; i < earlier->shape->fft; i++)
        guard->likeness[i + shift] = earlier->signal_share * earlier->alike[i];
    hfv_guard_fit(guard);
}

/* The twins' difference is used, not their product, as it does not depend on the waveform's peaks.
 */
HFV_VECTORISED static void learn(hfv_guard *restrict guard, const float complex *restrict span,
                                 float gain) {
    const int fft = guard->shape->fft;
    float power[HFV_MAX_BINS], difference[HFV_MAX_BINS];
    for (int i = 0; i < fft; i++) {
        power[i] = hfv_power(span[i]) + hfv_power(span[i + fft]);
        difference[i] = hfv_power(span[i] - span[i + fft]);
    }
    const float total = hfv_lane_sum(power, fft);
    if (total < HFV_SILENT_POWER) return;
    for (int i = 0; i < fft; i++)
        guard->likeness[i] +=
            gain * (1 - difference[i] * ((float)fft / total) - guard->likeness[i]);
}

void hfv_guard_learn(hfv_guard *guard, const float complex *span, float weight, float most_frames) {
    guard->frames = hfv_minf(guard->frames + weight, most_frames);
    if (weight > 0) learn(guard, span, weight / guard->frames);
}

void hfv_guard_move(hfv_guard *guard, int samples) {
    const int fft = guard->shape->fft;
    float moved[HFV_MAX_BINS] = {0};
    for (int i = 0; i < fft; i++)
        if (i + samples >= 0 && i + samples < fft) moved[i] = guard->likeness[i + samples];
    memcpy(guard->likeness, moved, sizeof moved);
}

HFV_VECTORISED static hfv_twin_match match(const hfv_guard *restrict guard,
                                           const float complex *restrict span) {
    const int fft = guard->shape->fft, half = fft / 2;
    float real[HFV_MAX_BINS] = {0}, imaginary[HFV_MAX_BINS] = {0}, power[HFV_MAX_BINS] = {0};
    float inside[HFV_MAX_BINS] = {0}, outside[HFV_MAX_BINS] = {0};
    for (int i = 0; i < fft; i++) {
        const float complex product = span[i + fft] * conjf(span[i]);
        real[i] = crealf(product);
        imaginary[i] = cimagf(product);
        power[i] = (hfv_power(span[i]) + hfv_power(span[i + fft])) / 2;
        inside[i] = guard->alike[i] * guard->alike[i];
        outside[i] = guard->alike[i] == 0 ? 1 : 0;
    }
    const float in = 1 / hfv_lane_sum(inside, fft);
    hfv_twin_match found = {.inside = in * hfv_complex(hfv_lane_dot(inside, real, fft),
                                                       hfv_lane_dot(inside, imaginary, fft)),
                            .power = in * hfv_lane_dot(inside, power, fft)};
    for (int side = 0; side < fft; side += half)
        found.outside = hfv_maxf(found.outside, hfv_lane_dot(outside + side, real + side, half) /
                                                    (hfv_lane_sum(outside + side, half) + 2));
    return found;
}

hfv_twin_match hfv_guard_match(const hfv_guard *guard, const float complex *span) {
    return match(guard, span);
}

static float evidence_at(float expected, float heard) {
    const float independent_twins = 11;
    const float missed = 1 - expected * heard;
    return independent_twins * logf((1 - expected * expected) / (missed * missed));
}

float hfv_guard_evidence(const hfv_guard *guard, hfv_twin_match match, float least_power) {
    const float faint_share = 0.3f, faint_odds = 0.15f;
    /* Steady tones match everywhere, so only the contrast counts. */
    const float steady = hfv_maxf(match.outside - 0.35f * match.power, 0);
    const float heard = hfv_clampf((crealf(match.inside) - 2 * steady) /
                                       (hfv_maxf(match.power, least_power) + HFV_SILENT_POWER),
                                   -1, 1);
    const float share = hfv_clampf(0.85f * guard->signal_share, faint_share, 0.8f);
    return logf((1 - faint_odds) * expf(evidence_at(share, heard)) +
                faint_odds * expf(evidence_at(faint_share, heard)));
}
