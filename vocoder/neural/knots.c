#include "vocoder/neural/knots.h"

#include "dsp/maths.h"
#include "vocoder/neural/features.h"

void hfv_knots_init(hfv_knots *knots, const float *hz, int count) {
    *knots = (hfv_knots){.count = count};
    for (int bin = 0, below = 0; bin < HFV_SPECTRUM_BINS; bin++) {
        const float bin_hz = (float)bin * HFV_WIDEBAND_RATE_HZ / HFV_SPECTRUM_FFT;
        while (below < count - 2 && hz[below + 1] < bin_hz) below++;
        const float share = hfv_clampf((bin_hz - hz[below]) / (hz[below + 1] - hz[below]), 0, 1);
        knots->below[bin] = below;
        knots->upper_share[bin] = share;
        knots->bins_each[below] += 1 - share;
        knots->bins_each[below + 1] += share;
    }
}

void hfv_knots_interpolate(const hfv_knots *knots, const float *values,
                           float bins[HFV_SPECTRUM_BINS]) {
    for (int bin = 0; bin < HFV_SPECTRUM_BINS; bin++) {
        const float *pair = values + knots->below[bin];
        bins[bin] = pair[0] + knots->upper_share[bin] * (pair[1] - pair[0]);
    }
}

void hfv_knots_average(const hfv_knots *knots, const float bins[HFV_SPECTRUM_BINS], float *values) {
    float from_below = 0;
    for (int knot = 0, bin = 0; knot < knots->count; knot++) {
        float whole = 0, upper = 0;
        for (; bin < HFV_SPECTRUM_BINS && knots->below[bin] == knot; bin++) {
            whole += bins[bin];
            upper += knots->upper_share[bin] * bins[bin];
        }
        values[knot] = hfv_maxf(from_below + whole - upper, 0) / knots->bins_each[knot];
        from_below = upper;
    }
}
