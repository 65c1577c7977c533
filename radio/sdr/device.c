#include "radio/sdr/device.h"

#include "radio/sdr/log.h"

#include <math.h>
#include <string.h>

bool hfv_sdr_obeyed(const hfv_sdr_device *device, int code, const char *what, hfv_error *error) {
    if (code != 0)
        hfv_fail(error, "%s: cannot set %s: %s", device->name, what, SoapySDRDevice_lastError());
    else if (device->quirks->only_logs_failures && hfv_sdr_log_has_error())
        hfv_fail(error, "%s: cannot set %s", device->name, what);
    else
        return true;
    return hfv_sdr_log_quote(error);
}

static bool write_pairs(const hfv_sdr_device *device, const char *text, bool known_only, bool warn,
                        hfv_error *error) {
    SoapySDRKwargs pairs = SoapySDRKwargs_fromString(text);
    size_t count = 0;
    SoapySDRArgInfo *offered = SoapySDRDevice_getSettingInfo(device->soapy, &count);
    bool ok = true;
    for (size_t i = 0; ok && i < pairs.size; i++) {
        const char *key = pairs.keys[i];
        bool known = false;
        for (size_t k = 0; k < count; k++) known |= strcmp(offered[k].key, key) == 0;
        if (!known && known_only) continue;
        if (!known && count && warn)
            hfv_endpoint_warn(&device->options, "%s: the driver lists no setting '%s'",
                              device->name, key);
        hfv_sdr_log_clear();
        const int code = SoapySDRDevice_writeSetting(device->soapy, key, pairs.vals[i]);
        ok = hfv_sdr_obeyed(device, code, key, error);
    }
    SoapySDRArgInfoList_clear(offered, count);
    SoapySDRKwargs_clear(&pairs);
    return ok;
}

bool hfv_sdr_write_settings(const hfv_sdr_device *device, bool warn, hfv_error *error) {
    const char *settings = device->options.devices.sdr_settings;
    return write_pairs(device, device->arguments, true, warn, error) &&
           (!settings || write_pairs(device, settings, false, warn, error));
}

static bool has_key(const char *text, const char *key) {
    SoapySDRKwargs pairs = SoapySDRKwargs_fromString(text ? text : "");
    const bool found = SoapySDRKwargs_get(&pairs, key) != NULL;
    SoapySDRKwargs_clear(&pairs);
    return found;
}

bool hfv_sdr_has_setting(const hfv_sdr_device *device, const char *key) {
    return has_key(device->arguments, key) || has_key(device->options.devices.sdr_settings, key);
}

bool hfv_sdr_within(SoapySDRRange *ranges, size_t count, double value, SoapySDRRange *whole) {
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
