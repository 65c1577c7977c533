#include "link/iq/mixer.h"

#include "dsp/maths.h"

void hfv_mixer_start(hfv_mixer *mixer, double frequency_hz, double rate_hz) {
    mixer->turns = 0;
    mixer->turns_each = -frequency_hz / rate_hz;
    mixer->done = 0;
    for (int i = 0; i < HFV_MIXER_BLOCK; i++)
        mixer->block_turns[i] = hfv_phasor(i * mixer->turns_each);
}

/* Not HFV_VECTORISED: fused products would round differently in a loop's body and its tail, and so
 * depend on how the input was cut. */
static void turn(const float *restrict pairs, size_t count, float complex start,
                 const float complex *restrict turns, float complex *restrict out) {
    for (size_t i = 0; i < count; i++)
        out[i] = hfv_complex(hfv_safe_sample(pairs[2 * i]), hfv_safe_sample(pairs[2 * i + 1])) *
                 (start * turns[i]);
}

size_t hfv_mixer_run(hfv_mixer *mixer, const float *pairs, size_t count,
                     float complex out[HFV_MIXER_BLOCK]) {
    count = hfv_min_size(count, HFV_MIXER_BLOCK - mixer->done);
    turn(pairs, count, hfv_phasor(mixer->turns), mixer->block_turns + mixer->done, out);
    mixer->done = (mixer->done + count) % HFV_MIXER_BLOCK;
    if (mixer->done == 0)
        mixer->turns = hfv_fraction(mixer->turns + HFV_MIXER_BLOCK * mixer->turns_each);
    return count;
}
