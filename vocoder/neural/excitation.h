/* The synthesiser's two sources: harmonics of equal strength, and noise. Both have unit power. */
#ifndef HFV_VOCODER_NEURAL_EXCITATION_H
#define HFV_VOCODER_NEURAL_EXCITATION_H

#include "dsp/random.h"
#include "vocoder/neural/features.h"

typedef struct {
    hfv_random random;
    double turns; /* Since the last pulse. */
    /* Over the hop before a frame's centre, and the hop after it. */
    float pulses[2 * HFV_FEATURE_HOP], noise[2 * HFV_FEATURE_HOP];
} hfv_excitation;

void hfv_excitation_start(hfv_excitation *excitation);
/* Moves on to the frame `now`. */
void hfv_excitation_advance(hfv_excitation *excitation, const hfv_features *now,
                            const hfv_features *next);

float hfv_pitch_hz(const hfv_features *features);
float hfv_voiced_share(const hfv_features *features); /* From 0 to 1. */

#endif
