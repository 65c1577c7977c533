/* Moves one frequency of an IQ stream to 0 Hz, and makes its samples safe on the way. */
#ifndef HFV_LINK_IQ_MIXER_H
#define HFV_LINK_IQ_MIXER_H

#include <complex.h>
#include <stddef.h>

enum { HFV_MIXER_BLOCK = 1024 };

typedef struct {
    double turns, turns_each; /* `turns` is the phase where the present block began. */
    size_t done;              /* Of that block. */
    float complex block_turns[HFV_MIXER_BLOCK];
} hfv_mixer;

void hfv_mixer_start(hfv_mixer *mixer, double frequency_hz, double rate_hz);
/* Takes IQ pairs up to the end of a block, and gives their count. */
size_t hfv_mixer_run(hfv_mixer *mixer, const float *pairs, size_t count,
                     float complex out[HFV_MIXER_BLOCK]);

#endif
