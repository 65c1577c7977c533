#include "radio/sdr/tuner.h"

#include "radio/sdr/dial.h"
#include "radio/sdr/log.h"

#include <math.h>
#include <string.h>

static const double direct_sampling_top_hz = 28.8e6;

static bool tuner_reaches(const hfv_sdr_side *side, double hz, SoapySDRRange *whole) {
    const double lowest_hz = side->device->quirks->lowest_hz;
    size_t count = 0;
    SoapySDRRange *ranges =
        SoapySDRDevice_getFrequencyRange(side->device->soapy, side->direction, 0, &count);
    if (count > 0 && lowest_hz > 0) ranges[0].minimum = lowest_hz;
    return hfv_sdr_within(ranges, count, hz, whole);
}

static bool samples_directly(const hfv_sdr_device *device) {
    if (!device->quirks->bypass) return false;
    char *mode = SoapySDRDevice_readSetting(device->soapy, device->quirks->bypass);
    const bool direct = mode && (!strcmp(mode, "1") || !strcmp(mode, "2"));
    SoapySDR_free(mode);
    return direct;
}

/* A driver goes on reporting its tuner's range while it bypasses the tuner. */
static bool reaches(const hfv_sdr_side *side, double hz, SoapySDRRange *whole) {
    if (!samples_directly(side->device)) return tuner_reaches(side, hz, whole);
    *whole = (SoapySDRRange){.maximum = direct_sampling_top_hz};
    return hz > 0 && hz <= direct_sampling_top_hz;
}

static bool choose_path(const hfv_sdr_side *side, double hz, hfv_error *error) {
    const hfv_sdr_device *device = side->device;
    const char *bypass = device->quirks->bypass;
    if (!bypass || hfv_sdr_has_setting(device, bypass)) return true;
    SoapySDRRange whole;
    const bool below =
        !tuner_reaches(side, hz, &whole) && hz < whole.minimum && hz <= direct_sampling_top_hz;
    if (below == samples_directly(device)) return true;
    hfv_sdr_log_clear();
    const int code = SoapySDRDevice_writeSetting(device->soapy, bypass, below ? "2" : "0");
    return hfv_sdr_obeyed(device, code, bypass, error);
}

/* The driver corrects what it can, which may be whole ppm only. */
void hfv_sdr_correct_oscillator(hfv_sdr_side *side) {
    SoapySDRDevice *soapy = side->device->soapy;
    const double ppm = side->device->options.devices.sdr_ppm;
    double left_ppm = isnan(ppm) ? 0 : ppm;
    if (!isnan(ppm) && SoapySDRDevice_hasFrequencyCorrection(soapy, side->direction, 0) &&
        SoapySDRDevice_setFrequencyCorrection(soapy, side->direction, 0, ppm) == 0) {
        left_ppm -= SoapySDRDevice_getFrequencyCorrection(soapy, side->direction, 0);
        if (!(fabs(left_ppm) < 1)) left_ppm = 0;
    }
    side->scale = 1 + left_ppm * 1e-6;
}

static bool lists_correction(const hfv_sdr_side *side) {
    size_t count = 0;
    char **names = SoapySDRDevice_listFrequencies(side->device->soapy, side->direction, 0, &count);
    bool found = false;
    for (size_t i = 0; i < count; i++) found |= strcmp(names[i], "CORR") == 0;
    SoapySDRStrings_clear(&names, count);
    return found;
}

/* Some drivers list their ppm as a part of the frequency, CORR. SoapySDR would write the hertz left
 * over from tuning into it, and counts it as hertz when the frequency is read back. */
static bool set_center(const hfv_sdr_side *side, double center_hz, double *reached_hz,
                       hfv_error *error) {
    const hfv_sdr_device *device = side->device;
    const int direction = side->direction;
    const bool has_correction = lists_correction(side);
    SoapySDRKwargs arguments = SoapySDRKwargs_fromString(has_correction ? "CORR=IGNORE" : "");
    hfv_sdr_log_clear();
    const int code = SoapySDRDevice_setFrequency(device->soapy, direction, 0,
                                                 center_hz / side->scale, &arguments);
    const bool obeyed = hfv_sdr_obeyed(device, code, "the frequency", error);
    SoapySDRKwargs_clear(&arguments);
    if (!obeyed) return false;
    double stated_hz = SoapySDRDevice_getFrequency(device->soapy, direction, 0);
    if (has_correction)
        stated_hz -= SoapySDRDevice_getFrequencyComponent(device->soapy, direction, 0, "CORR");
    *reached_hz = stated_hz * side->scale;
    return fabs(*reached_hz - center_hz) <= side->rate_hz / 8 ||
           hfv_fail(error, "%s cannot reach %.10g MHz: it went to %.10g MHz", device->name,
                    center_hz / 1e6, *reached_hz / 1e6) ||
           hfv_sdr_log_quote(error);
}

bool hfv_sdr_tune(hfv_sdr_side *side, const hfv_endpoint_options *options, hfv_error *error) {
    const char *name = side->device->name, *advice = side->device->quirks->tuning_advice;
    const double hz = hfv_frequency_of_interest_hz(options);
    const double offset_hz = hfv_dial_offset_hz(side->rate_hz);
    SoapySDRRange whole;
    if (!choose_path(side, hz, error)) return false;
    if (!reaches(side, hz, &whole))
        return hfv_fail(error, "%s cannot reach %.10g MHz: its range is %g to %g MHz", name,
                        hz / 1e6, whole.minimum / 1e6, whole.maximum / 1e6);
    double center_hz = options->center_hz;
    if (isnan(center_hz))
        center_hz = reaches(side, hz - offset_hz, &whole) ? hz - offset_hz : hz + offset_hz;
    if (!set_center(side, center_hz, &center_hz, error))
        return advice && hfv_fail(error, "%s; %s", error->text, advice);
    if (!hfv_dial_check_center(name, options, center_hz, side->rate_hz, error)) return false;
    side->dial_hz = options->dial_hz;
    side->center_hz = center_hz;
    return true;
}

bool hfv_sdr_tune_again(hfv_sdr_side *side, hfv_error *error) {
    double reached_hz;
    return choose_path(side, isnan(side->dial_hz) ? side->center_hz : side->dial_hz, error) &&
           set_center(side, side->center_hz, &reached_hz, error);
}
