/* Banks of sinusoids that glide from one instant to the next, half a frame later. */
#ifndef HFV_VOCODER_LPC_OSCILLATORS_H
#define HFV_VOCODER_LPC_OSCILLATORS_H

#include "vocoder/lpc/comb.h"

/* The harmonics of one period, at one instant. */
typedef struct {
    float period;
    int count; /* Amplitudes beyond this are zero. */
    float amplitudes[HFV_LPC_MAX_LINES];
    float offsets[HFV_LPC_MAX_LINES]; /* From the phase of a plain pulse train, in turns. */
} hfv_lpc_lines;

typedef struct {
    hfv_lpc_lines lines;
    float turns; /* The phase of the fundamental. */
} hfv_lpc_oscillators;

/* Adds to `out` the half frame that takes the bank to `next`. */
void hfv_lpc_oscillators_run(hfv_lpc_oscillators *bank, const hfv_lpc_lines *next,
                             float out[HFV_LPC_HALF_FRAME]);

#endif
