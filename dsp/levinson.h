/* The Levinson-Durbin recursion. liquid-dsp's gives no reflection coefficients,
 * and cannot bound them. */
#ifndef HFV_DSP_LEVINSON_H
#define HFV_DSP_LEVINSON_H

/* From the autocorrelation at lags 0 to `order`, gives the `order` + 1 taps of the inverse filter,
 * and `order` reflection coefficients, each held within `limit`. The first is positive for a sound
 * that falls with frequency. */
void hfv_levinson(const double *correlations, int order, double limit, double *taps,
                  double *reflections);

#endif
