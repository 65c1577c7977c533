#include "vocoder/neural/excitation.h"

#include "dsp/lanes.h"

enum { HOP = HFV_FEATURE_HOP };

static const float highest_harmonic_hz = 7800;
/* Breath is loudest just after each pulse, and then fuses with it. */
static const float breath_depth = 0.7f, breath_lag_turns = 0.1591549f;

float hfv_pitch_hz(const hfv_features *features) {
    return hfv_clampf(HFV_PITCH_REFERENCE_HZ * exp2f(features->pitch), 50, 500);
}

float hfv_voiced_share(const hfv_features *features) {
    return hfv_clampf((features->voicing[0] - 0.35f) / 0.3f, 0, 1);
}

void hfv_excitation_start(hfv_excitation *excitation) {
    *excitation = (hfv_excitation){.random = hfv_random_start(1, 0)};
}

/* The harmonics' sum is the Dirichlet kernel. */
HFV_VECTORISED static void fill(hfv_excitation *restrict excitation, const float hz[2],
                                const float voiced[2]) {
    const float first_turns = (float)excitation->turns, first_hz = hz[0], first_voiced = voiced[0];
    const float glide_hz = (hz[1] - hz[0]) / HOP, glide_voiced = (voiced[1] - voiced[0]) / HOP;
    for (int i = 0; i < HOP; i++) {
        const float place = (float)i;
        const float whole =
            first_turns + (place + 1) * (first_hz + glide_hz * place / 2) / HFV_WIDEBAND_RATE_HZ;
        const float near = whole - hfv_lane_round(whole);
        const float turns = copysignf(hfv_maxf(fabsf(near), 1e-6f), near);
        const float count = (float)(int)(highest_harmonic_hz / (first_hz + glide_hz * place));
        excitation->pulses[HOP + i] =
            (hfv_lane_sin((count + 0.5f) * turns) / (2 * hfv_lane_sin(turns / 2)) - 0.5f) *
            sqrtf(2 / count);
        excitation->noise[HOP + i] *=
            sqrtf(1 + breath_depth * (first_voiced + glide_voiced * place) *
                          hfv_lane_cos(turns - breath_lag_turns));
    }
}

void hfv_excitation_advance(hfv_excitation *excitation, const hfv_features *now,
                            const hfv_features *next) {
    memcpy(excitation->pulses, excitation->pulses + HOP, HOP * sizeof(float));
    memcpy(excitation->noise, excitation->noise + HOP, HOP * sizeof(float));
    /* Filtering makes uniform noise as good as Gaussian, and one draw gives four samples. */
    for (int at = HOP; at < 2 * HOP; at += 4) {
        const uint64_t bits = hfv_random_bits(&excitation->random);
        for (int i = 0; i < 4; i++)
            excitation->noise[at + i] = ((float)(bits >> 16 * i & 0xFFFF) - 32767.5f) / 18918.6f;
    }
    const float hz[2] = {hfv_pitch_hz(now), hfv_pitch_hz(next)};
    fill(excitation, hz, (const float[2]){hfv_voiced_share(now), hfv_voiced_share(next)});
    const double mean_hz = hz[0] + (hz[1] - hz[0]) * (HOP - 1.0) / (2 * HOP);
    excitation->turns = hfv_fraction(excitation->turns + HOP * mean_hz / HFV_WIDEBAND_RATE_HZ);
}
