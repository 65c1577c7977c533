/* A driver that lacks a setter reports success, so the rate and the frequency are read back. */
#include "radio/sdr/setup.h"

#include "dsp/maths.h"
#include "radio/live/sideband.h"

#include <SoapySDR/Formats.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Below this, a frequency is taken for an amateur band's in kilohertz, up to 70 cm. */
static const double lowest_frequency_hz = 450e3;
static const double widest_offset_hz = 50e3; /* From the DC spike to the dial. */
static const double direct_sampling_top_hz = 28.8e6;
static const double wanted_buffer_s = 0.02;

typedef struct {
    SoapySDRDevice *device;
    const char *name;
    int direction;
    const hfv_endpoint_options *options;
    hfv_sdr_side *side;
    hfv_error *error;
} setup;

static bool driver_obeyed(const setup *s, int code, const char *what) {
    return code == 0 ||
           hfv_fail(s->error, "%s: cannot set %s: %s", s->name, what, SoapySDRDevice_lastError());
}

static double frequency_of_interest_hz(const hfv_endpoint_options *options) {
    return isnan(options->dial_hz) ? options->center_hz : options->dial_hz;
}

bool hfv_sdr_check_options(const char *name, bool transmit, const hfv_endpoint_options *options,
                           hfv_error *error) {
    const double hz = frequency_of_interest_hz(options);
    if (isnan(transmit ? options->dial_hz : hz))
        return hfv_fail_usage(error, "%s needs a frequency, such as --freq 7.177M", name);
    if (hz >= lowest_frequency_hz) return true;
    if (hz <= 0) return hfv_fail_usage(error, "%s: %g Hz is not a radio frequency", name, hz);
    return hfv_fail_usage(error,
                          "%s: %.10g Hz is too low, and looks like %s; did you mean %.10g%s?", name,
                          hz, hz < 1000 ? "MHz" : "kHz", hz, hz < 1000 ? "M" : "k");
}

static bool lists_key(SoapySDRArgInfo *list, size_t count, const char *key) {
    bool found = false;
    for (size_t i = 0; i < count; i++) found |= strcmp(list[i].key, key) == 0;
    SoapySDRArgInfoList_clear(list, count);
    return found;
}

static bool write_settings(const setup *s, const char *text, bool known_only) {
    SoapySDRKwargs pairs = SoapySDRKwargs_fromString(text);
    bool ok = true;
    for (size_t i = 0; ok && i < pairs.size; i++) {
        size_t count = 0;
        SoapySDRArgInfo *offered = SoapySDRDevice_getSettingInfo(s->device, &count);
        const bool known = lists_key(offered, count, pairs.keys[i]);
        if (!known && known_only) continue;
        if (!known && count)
            hfv_endpoint_warn(s->options, "%s: the driver lists no setting '%s'", s->name,
                              pairs.keys[i]);
        const int code = SoapySDRDevice_writeSetting(s->device, pairs.keys[i], pairs.vals[i]);
        ok = driver_obeyed(s, code, pairs.keys[i]);
    }
    SoapySDRKwargs_clear(&pairs);
    return ok;
}

/* Frees `ranges`. A driver that gives none is not held to any. */
static bool within(SoapySDRRange *ranges, size_t count, double value, SoapySDRRange *whole) {
    bool inside = count == 0;
    *whole = (SoapySDRRange){.minimum = INFINITY, .maximum = -INFINITY};
    for (size_t i = 0; i < count; i++) {
        inside |= value >= ranges[i].minimum && value <= ranges[i].maximum;
        whole->minimum = fmin(whole->minimum, ranges[i].minimum);
        whole->maximum = fmax(whole->maximum, ranges[i].maximum);
    }
    SoapySDR_free(ranges);
    return inside;
}

/* An RTL-SDR goes on reporting its tuner's range while it bypasses the tuner. */
static bool samples_directly(const setup *s) {
    char *mode = SoapySDRDevice_readSetting(s->device, "direct_samp");
    const bool direct = mode && (!strcmp(mode, "1") || !strcmp(mode, "2"));
    SoapySDR_free(mode);
    return direct;
}

static bool reaches(const setup *s, double hz, SoapySDRRange *whole) {
    size_t count = 0;
    SoapySDRRange *ranges = SoapySDRDevice_getFrequencyRange(s->device, s->direction, 0, &count);
    const bool inside = within(ranges, count, hz, whole);
    if (s->direction == SOAPY_SDR_TX || !samples_directly(s)) return inside;
    *whole = (SoapySDRRange){.maximum = direct_sampling_top_hz};
    return hz > 0 && hz <= direct_sampling_top_hz;
}

bool hfv_sdr_write_settings(SoapySDRDevice *device, const char *name,
                            const hfv_endpoint_options *options, hfv_error *error) {
    const setup s = {device, name, SOAPY_SDR_RX, options, NULL, error};
    const double hz = frequency_of_interest_hz(options);
    char *driver = SoapySDRDevice_getDriverKey(device);
    SoapySDRRange whole;
    const bool below_tuner =
        driver && !strcasecmp(driver, "rtlsdr") && !reaches(&s, hz, &whole) && hz < whole.minimum;
    SoapySDR_free(driver);
    const char *settings = options->devices.sdr_settings;
    return (!below_tuner || write_settings(&s, "direct_samp=2", false)) &&
           write_settings(&s, name + strlen(HFV_SDR_PREFIX), true) &&
           (!settings || write_settings(&s, settings, false));
}

static double usual_rate_hz(const setup *s) {
    static const double liked_hz[] = {250e3, 192e3, 768e3, 2e6, 2.4e6};
    SoapySDRRange whole = {0};
    for (size_t i = 0; i < HFV_COUNT(liked_hz); i++) {
        size_t count = 0;
        SoapySDRRange *ranges =
            SoapySDRDevice_getSampleRateRange(s->device, s->direction, 0, &count);
        if (within(ranges, count, liked_hz[i], &whole)) return liked_hz[i];
    }
    return whole.maximum < liked_hz[0] ? whole.maximum : whole.minimum;
}

static bool set_rate(const setup *s) {
    const hfv_endpoint_options *options = s->options;
    double hz = s->direction == SOAPY_SDR_TX ? options->out_rate_hz : options->in_rate_hz;
    if (isnan(hz)) hz = options->devices.sdr_rate_hz;
    if (isnan(hz)) hz = usual_rate_hz(s);
    if (!driver_obeyed(s, SoapySDRDevice_setSampleRate(s->device, s->direction, 0, hz), "the rate"))
        return false;
    const double got_hz = s->side->rate_hz =
        SoapySDRDevice_getSampleRate(s->device, s->direction, 0);
    if (!(got_hz >= HFV_MIN_RATE_HZ && got_hz <= HFV_MAX_RATE_HZ))
        return hfv_fail(s->error, "%s: it does not take %.10g samples a second", s->name, hz);
    if (fabs(got_hz / hz - 1) > 0.01)
        hfv_endpoint_warn(options, "%s: it runs at %.10g samples a second, not %.10g", s->name,
                          got_hz, hz);
    return true;
}

/* The driver corrects what it can, which may be whole ppm only. Gives the error that is left. */
static double correct_oscillator(const setup *s) {
    const double ppm = s->options->devices.sdr_ppm;
    if (isnan(ppm)) return 0;
    if (!SoapySDRDevice_hasFrequencyCorrection(s->device, s->direction, 0) ||
        SoapySDRDevice_setFrequencyCorrection(s->device, s->direction, 0, ppm) != 0)
        return ppm;
    const double corrected_ppm = SoapySDRDevice_getFrequencyCorrection(s->device, s->direction, 0);
    return fabs(ppm - corrected_ppm) < 1 ? ppm - corrected_ppm : 0;
}

static bool set_frequency(const setup *s) {
    const hfv_endpoint_options *options = s->options;
    const double hz = frequency_of_interest_hz(options), rate_hz = s->side->rate_hz;
    const double offset_hz = fmin(fmax(rate_hz / 2 - 4000, 0), fmin(rate_hz / 4, widest_offset_hz));
    SoapySDRRange whole;
    if (!reaches(s, hz, &whole))
        return hfv_fail(s->error, "%s cannot reach %.10g MHz: its range is %g to %g MHz", s->name,
                        hz / 1e6, whole.minimum / 1e6, whole.maximum / 1e6);
    double center_hz = options->center_hz;
    if (isnan(center_hz))
        center_hz = reaches(s, hz - offset_hz, &whole) ? hz - offset_hz : hz + offset_hz;

    const double scale = 1 + correct_oscillator(s) * 1e-6;
    const int code =
        SoapySDRDevice_setFrequency(s->device, s->direction, 0, center_hz / scale, NULL);
    if (!driver_obeyed(s, code, "the frequency")) return false;
    s->side->center_hz = SoapySDRDevice_getFrequency(s->device, s->direction, 0) * scale;
    if (!(fabs(s->side->center_hz - center_hz) <= rate_hz / 8))
        return hfv_fail(s->error, "%s cannot reach %.10g MHz: it went to %.10g MHz", s->name,
                        center_hz / 1e6, s->side->center_hz / 1e6);
    const hfv_tuning tuning = {options->dial_hz - s->side->center_hz, options->sideband};
    return isnan(options->dial_hz) || hfv_tuning_fits(tuning, rate_hz) ||
           hfv_fail_usage(s->error, "%s: --freq lies outside the %.10g kHz around --center",
                          s->name, rate_hz / 1e3);
}

static bool set_gain(const setup *s) {
    const bool transmit = s->direction == SOAPY_SDR_TX;
    const SoapySDRRange range = SoapySDRDevice_getGainRange(s->device, s->direction, 0);
    double db = transmit ? s->options->devices.tx_gain_db : s->options->devices.gain_db;
    if (isnan(db) && transmit) db = range.minimum;
    if (range.maximum > range.minimum && (db < range.minimum || db > range.maximum))
        return hfv_fail_usage(s->error, "%s: its %s gain goes from %g to %g dB, not to %g", s->name,
                              transmit ? "transmit" : "receive", range.minimum, range.maximum, db);
    if (SoapySDRDevice_hasGainMode(s->device, s->direction, 0))
        SoapySDRDevice_setGainMode(s->device, s->direction, 0, isnan(db));
    return isnan(db) ||
           driver_obeyed(s, SoapySDRDevice_setGain(s->device, s->direction, 0, db), "the gain");
}

static bool set_antenna(const setup *s) {
    const hfv_device_options *devices = &s->options->devices;
    const char *wanted = s->direction == SOAPY_SDR_TX ? devices->tx_antenna : devices->antenna;
    if (!wanted) return true;
    size_t count = 0;
    char **names = SoapySDRDevice_listAntennas(s->device, s->direction, 0, &count);
    bool known = count == 0;
    hfv_error list = {0};
    for (size_t i = 0; i < count; i++) {
        known |= strcmp(names[i], wanted) == 0;
        hfv_fail(&list, "%s%s%s", list.text, i ? ", " : "", names[i]);
    }
    SoapySDRStrings_clear(&names, count);
    if (!known)
        return hfv_fail_usage(s->error, "%s has no antenna '%s', only %s", s->name, wanted,
                              list.text);
    return driver_obeyed(s, SoapySDRDevice_setAntenna(s->device, s->direction, 0, wanted),
                         "the antenna");
}

/* An RTL-SDR's own buffers last half a second at low rates. `bufflen` is in bytes, two a sample. */
static void shorten_buffers(const setup *s, SoapySDRKwargs *arguments) {
    size_t count = 0;
    SoapySDRArgInfo *offered = SoapySDRDevice_getStreamArgsInfo(s->device, s->direction, 0, &count);
    if (!lists_key(offered, count, "bufflen") || SoapySDRKwargs_get(arguments, "bufflen")) return;
    char bytes[24];
    snprintf(bytes, sizeof bytes, "%.0f", 512 * ceil(s->side->rate_hz * wanted_buffer_s / 256));
    SoapySDRKwargs_set(arguments, "bufflen", bytes);
    if (!SoapySDRKwargs_get(arguments, "buffers")) SoapySDRKwargs_set(arguments, "buffers", "100");
}

static bool set_up_stream(const setup *s) {
    const char *text = s->options->devices.sdr_stream_args;
    SoapySDRKwargs arguments = SoapySDRKwargs_fromString(text ? text : "");
    shorten_buffers(s, &arguments);
    s->side->stream = SoapySDRDevice_setupStream(s->device, s->direction, SOAPY_SDR_CF32,
                                                 &(size_t){0}, 1, &arguments);
    const bool ok = driver_obeyed(s, !s->side->stream, "its stream up");
    SoapySDRKwargs_clear(&arguments);
    if (ok) s->side->buffer = SoapySDRDevice_getStreamMTU(s->device, s->side->stream);
    if (s->side->buffer == 0) s->side->buffer = 1024;
    return ok;
}

bool hfv_sdr_set_up(SoapySDRDevice *device, const char *name, int direction,
                    const hfv_endpoint_options *options, hfv_sdr_side *side, hfv_error *error) {
    const setup s = {device, name, direction, options, side, error};
    if (SoapySDRDevice_getNumChannels(device, direction) == 0)
        return hfv_fail(error, "%s cannot %s", name,
                        direction == SOAPY_SDR_TX ? "transmit" : "receive");
    /* The gain comes last, for some drivers change it as they tune. */
    return set_antenna(&s) && set_rate(&s) && set_frequency(&s) && set_gain(&s) &&
           set_up_stream(&s);
}
