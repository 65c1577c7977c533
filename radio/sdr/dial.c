#include "radio/sdr/dial.h"

#include "radio/live/sideband.h"

#include <math.h>

/* Below this, a frequency is taken for an amateur band's in kilohertz, up to 70 cm. */
static const double lowest_frequency_hz = 450e3;
static const double widest_offset_hz = 50e3, signal_room_hz = 4000;

double hfv_frequency_of_interest_hz(const hfv_endpoint_options *options) {
    return isnan(options->dial_hz) ? options->center_hz : options->dial_hz;
}

bool hfv_dial_check(const char *name, double hz, hfv_error *error) {
    if (isnan(hz))
        return hfv_fail_usage(error, "%s needs a frequency, such as --freq 7.177M", name);
    if (hz >= lowest_frequency_hz) return true;
    if (hz <= 0) return hfv_fail_usage(error, "%s: %g Hz is not a radio frequency", name, hz);
    return hfv_fail_usage(error,
                          "%s: %.10g Hz is too low, and looks like %s; did you mean %.10g%s?", name,
                          hz, hz < 1000 ? "MHz" : "kHz", hz, hz < 1000 ? "M" : "k");
}

double hfv_dial_offset_hz(double rate_hz) {
    return fmin(fmax(rate_hz / 2 - signal_room_hz, 0), fmin(rate_hz / 4, widest_offset_hz));
}

bool hfv_dial_check_center(const char *name, const hfv_endpoint_options *options, double center_hz,
                           double rate_hz, hfv_error *error) {
    const hfv_tuning tuning = {options->dial_hz - center_hz, options->sideband};
    return isnan(options->dial_hz) || hfv_tuning_fits(tuning, rate_hz) ||
           hfv_fail_usage(error, "%s: --freq lies outside the %.10g kHz around --center", name,
                          rate_hz / 1e3);
}

hfv_endpoint_options hfv_dial_moved(const hfv_endpoint_options *options, double dial_hz,
                                    double rate_hz) {
    hfv_endpoint_options moved = *options;
    moved.dial_hz = dial_hz;
    if (fabs(dial_hz - moved.center_hz) + signal_room_hz > rate_hz / 2) moved.center_hz = NAN;
    return moved;
}
