#ifndef HFV_DSP_WINDOW_H
#define HFV_DSP_WINDOW_H

#include <stddef.h>

/* The Hann window at `place`, from 0 to `period`, at both of which it is zero. */
float hfv_hann(size_t place, size_t period);
/* Fills `count` values with a Hann window `length` long about their middle, and zeros beyond it. */
void hfv_hann_centred(float *window, size_t count, size_t length, float scale);

#endif
