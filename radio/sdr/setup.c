/* A driver that lacks a setter reports success, so the rate and the frequency are read back. */
#include "radio/sdr/setup.h"

#include "dsp/maths.h"
#include "radio/sdr/dial.h"
#include "radio/sdr/log.h"
#include "radio/sdr/tuner.h"

#include <string.h>

static double usual_rate_hz(const hfv_sdr_side *side) {
    static const double liked_hz[] = {250e3, 192e3, 768e3, 2e6, 2.4e6};
    if (side->device->quirks->rate_hz > 0) return side->device->quirks->rate_hz;
    SoapySDRRange whole = {0};
    for (size_t i = 0; i < HFV_COUNT(liked_hz); i++) {
        size_t count = 0;
        SoapySDRRange *ranges =
            SoapySDRDevice_getSampleRateRange(side->device->soapy, side->direction, 0, &count);
        if (hfv_sdr_within(ranges, count, liked_hz[i], &whole)) return liked_hz[i];
    }
    return whole.maximum < liked_hz[0] ? whole.maximum : whole.minimum;
}

static bool write_rate(const hfv_sdr_side *side, double hz, hfv_error *error) {
    hfv_sdr_log_clear();
    const int code = SoapySDRDevice_setSampleRate(side->device->soapy, side->direction, 0, hz);
    return hfv_sdr_obeyed(side->device, code, "the rate", error);
}

static bool set_rate(hfv_sdr_side *side, hfv_error *error) {
    const hfv_sdr_device *device = side->device;
    const hfv_endpoint_options *options = &device->options;
    double hz = side->direction == SOAPY_SDR_TX ? options->out_rate_hz : options->in_rate_hz;
    if (isnan(hz)) hz = options->devices.sdr_rate_hz;
    if (isnan(hz)) hz = usual_rate_hz(side);
    if (!write_rate(side, hz, error)) return false;
    side->rate_hz = SoapySDRDevice_getSampleRate(device->soapy, side->direction, 0);
    if (!(side->rate_hz >= HFV_MIN_RATE_HZ && side->rate_hz <= HFV_MAX_RATE_HZ))
        return hfv_fail(error, "%s: it does not take %.10g samples a second", device->name, hz) ||
               hfv_sdr_log_quote(error);
    if (fabs(side->rate_hz / hz - 1) > 0.01)
        hfv_endpoint_warn(options, "%s: it runs at %.10g samples a second, not %.10g", device->name,
                          side->rate_hz, hz);
    return true;
}

static bool set_gain(const hfv_sdr_side *side, hfv_error *error) {
    const hfv_sdr_device *device = side->device;
    const bool transmit = side->direction == SOAPY_SDR_TX;
    const SoapySDRRange range = SoapySDRDevice_getGainRange(device->soapy, side->direction, 0);
    double db = transmit ? device->options.devices.tx_gain_db : device->options.devices.gain_db;
    if (isnan(db) && transmit) db = range.minimum;
    if (range.maximum > range.minimum && (db < range.minimum || db > range.maximum))
        return hfv_fail_usage(error, "%s: its %s gain goes from %g to %g dB, not to %g",
                              device->name, transmit ? "transmit" : "receive", range.minimum,
                              range.maximum, db);
    if (SoapySDRDevice_hasGainMode(device->soapy, side->direction, 0))
        SoapySDRDevice_setGainMode(device->soapy, side->direction, 0, isnan(db));
    if (isnan(db)) return true;
    if (device->quirks->gain_is_reduction) db = range.minimum + range.maximum - db;
    hfv_sdr_log_clear();
    const int code = SoapySDRDevice_setGain(device->soapy, side->direction, 0, db);
    return hfv_sdr_obeyed(device, code, "the gain", error);
}

static bool set_antenna(const hfv_sdr_side *side, hfv_error *error) {
    const hfv_sdr_device *device = side->device;
    const hfv_device_options *devices = &device->options.devices;
    const char *wanted = side->direction == SOAPY_SDR_TX ? devices->tx_antenna : devices->antenna;
    if (!wanted) return true;
    size_t count = 0;
    char **names = SoapySDRDevice_listAntennas(device->soapy, side->direction, 0, &count);
    bool known = count == 0;
    hfv_error list = {0};
    for (size_t i = 0; i < count; i++) {
        known |= strcmp(names[i], wanted) == 0;
        hfv_fail(&list, "%s%s%s", list.text, i ? ", " : "", names[i]);
    }
    SoapySDRStrings_clear(&names, count);
    if (!known)
        return hfv_fail_usage(error, "%s has no antenna '%s', only %s", device->name, wanted,
                              list.text);
    hfv_sdr_log_clear();
    const int code = SoapySDRDevice_setAntenna(device->soapy, side->direction, 0, wanted);
    return hfv_sdr_obeyed(device, code, "the antenna", error);
}

bool hfv_sdr_set_up(hfv_sdr_side *side, const hfv_sdr_device *device, int direction,
                    hfv_error *error) {
    *side = (hfv_sdr_side){.device = device, .direction = direction};
    if (SoapySDRDevice_getNumChannels(device->soapy, direction) == 0)
        return hfv_fail(error, "%s cannot %s", device->name,
                        direction == SOAPY_SDR_TX ? "transmit" : "receive");
    if (!set_antenna(side, error) || !set_rate(side, error)) return false;
    hfv_sdr_correct_oscillator(side);
    /* The gain comes last, for some drivers change it as they tune. */
    return hfv_sdr_tune(side, &device->options, error) && set_gain(side, error);
}

bool hfv_sdr_move(hfv_sdr_side *side, double dial_hz, bool *lost, hfv_error *error) {
    const hfv_sdr_device *device = side->device;
    const hfv_endpoint_options moved = hfv_dial_moved(&device->options, dial_hz, side->rate_hz);
    const hfv_sdr_side before = *side;
    *lost = false;
    if (!hfv_dial_check(device->name, dial_hz, error)) return false;
    if (hfv_sdr_tune(side, &moved, error) && set_gain(side, error)) return true;
    side->dial_hz = before.dial_hz;
    side->center_hz = before.center_hz;
    hfv_error ignored;
    *lost = !hfv_sdr_tune_again(side, &ignored) || !set_gain(side, &ignored);
    return false;
}

bool hfv_sdr_restore(hfv_sdr_side *side, hfv_error *error) {
    return write_rate(side, side->rate_hz, error) && hfv_sdr_tune_again(side, error);
}
