/* One Watterson path's gain: complex Gaussian, of unit power, with a Gaussian Doppler spectrum.
 * It is a function of time alone, so every sample rate meets the same fades. */
#ifndef HFV_CHANNEL_FADING_H
#define HFV_CHANNEL_FADING_H

#include "dsp/random.h"

#include <complex.h>
#include <stddef.h>

enum { HFV_FADING_TAPS = 12, HFV_FADING_PHASES = 16 };

typedef struct {
    hfv_random random;
    float pulse[HFV_FADING_PHASES][HFV_FADING_TAPS];
    float complex draws[HFV_FADING_TAPS];
    size_t phase;
    float complex from, to; /* The gain at the points on either side of now. */
    double position;        /* From 0 at `from` to 1 at `to`. */
    double points_per_sample;
} hfv_fading;

/* With no spread the gain is always one. */
void hfv_fading_start(hfv_fading *fading, hfv_random random, double spread_hz, double rate_hz);
void hfv_fading_next(hfv_fading *fading, float complex *gains, size_t count);

#endif
