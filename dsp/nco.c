#include "dsp/nco.h"

#include "dsp/lanes.h"

_Static_assert((int)HFV_NCO_STRIDE == (int)HFV_LANES, "a stride is one vector");

HFV_VECTORISED static void turn(float *pairs, int count, float complex phasor, float complex step) {
    float real[HFV_LANES] = {crealf(phasor)}, imaginary[HFV_LANES] = {cimagf(phasor)};
    for (int known = 1; known < HFV_LANES; known *= 2) {
        for (int i = 0; i < known; i++) {
            real[known + i] = real[i] * crealf(step) - imaginary[i] * cimagf(step);
            imaginary[known + i] = real[i] * cimagf(step) + imaginary[i] * crealf(step);
        }
        step *= step;
    }
    for (const float *end = pairs + 2 * count; pairs < end; pairs += 2 * HFV_LANES) {
        HFV_EACH_LANE(i) {
            const float x = pairs[2 * i], y = pairs[2 * i + 1], c = real[i], s = imaginary[i];
            pairs[2 * i] = x * c - y * s;
            pairs[2 * i + 1] = x * s + y * c;
            real[i] = c * crealf(step) - s * cimagf(step);
            imaginary[i] = c * cimagf(step) + s * crealf(step);
        }
    }
}

void hfv_nco_mix(float complex *samples, int count, double turns, double turns_each) {
    turn((float *)samples, count, hfv_phasor(turns), hfv_phasor(turns_each));
}
