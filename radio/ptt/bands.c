#include "radio/ptt/bands.h"

#include <math.h>

static const double sideband_hz = 3000;

/* How far up from `hz` the bands reach without a gap; less than `hz` if none holds it. */
static double reach_hz(const hfv_bands *bands, double hz) {
    double reach = -INFINITY;
    for (size_t pass = 0; pass < bands->count; pass++)
        for (size_t i = 0; i < bands->count; i++)
            if (bands->list[i].low_hz <= fmax(hz, reach))
                reach = fmax(reach, bands->list[i].high_hz);
    return reach;
}

bool hfv_bands_allow(const hfv_bands *bands, hfv_emission emission, hfv_error *error) {
    if (bands->count == 0) return true;
    if (isnan(emission.dial_hz))
        return hfv_fail_usage(error, "not keyed: --tx-bands needs the dial, which is not known");
    const double low_hz = emission.dial_hz - (emission.below ? sideband_hz : 0);
    const double high_hz = emission.dial_hz + (emission.above ? sideband_hz : 0);
    return reach_hz(bands, low_hz) >= high_hz ||
           hfv_fail_usage(error,
                          "not keyed: the signal would take %.10g to %.10g kHz, which is not "
                          "within --tx-bands",
                          low_hz / 1e3, high_hz / 1e3);
}
