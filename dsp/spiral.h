/* Turns a run of samples by an angle that grows from each to the next. Unlike a table oscillator it
 * is exact to a float's precision, and can start at any phase. */
#ifndef HFV_DSP_SPIRAL_H
#define HFV_DSP_SPIRAL_H

#include <complex.h>

enum { HFV_SPIRAL_STRIDE = 16 };

/* Multiplies sample i by the phasor at `turns` + i `turns_each`. `count` is a multiple of
 * HFV_SPIRAL_STRIDE, and at most a few hundred. */
void hfv_spiral(float complex *samples, int count, double turns, double turns_each);

#endif
