/* A numerically controlled oscillator (NCO) and mixer: turns a run of samples by an angle that
 * grows from each to the next. Unlike a table oscillator it is exact to a float's precision, and
 * can start at any phase. */
#ifndef HFV_DSP_NCO_H
#define HFV_DSP_NCO_H

#include <complex.h>

enum { HFV_NCO_STRIDE = 16 };

/* Multiplies sample i by the phasor at `turns` + i `turns_each`. `count` is a multiple of
 * HFV_NCO_STRIDE, and at most a few hundred. */
void hfv_nco_mix(float complex *samples, int count, double turns, double turns_each);

#endif
