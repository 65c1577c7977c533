#include "radio/sdr/catalogue.h"

#include "dsp/maths.h"
#include "radio/card/catalogue.h"
#include "radio/sdr/device.h"
#include "radio/sdr/log.h"

#include <stdio.h>
#include <string.h>

/* Of all that drivers list, these pick a device; the rest only describe it. */
static const char *const picking_keys[] = {"remote", "remote:driver", "remote:type",
                                           "uri",    "hostname",      "addr",
                                           "serial", "device_id",     "mode"};

static void spell_endpoint(char *endpoint, size_t size, const char *driver,
                           const SoapySDRKwargs *found) {
    snprintf(endpoint, size, HFV_SDR_PREFIX "driver=%s", driver);
    for (size_t i = 0; i < HFV_COUNT(picking_keys); i++) {
        const char *value = SoapySDRKwargs_get(found, picking_keys[i]);
        const size_t length = strlen(endpoint);
        if (value && *value)
            snprintf(endpoint + length, size - length, ",%s=%s", picking_keys[i], value);
    }
}

size_t hfv_sdr_list(hfv_sdr_info_fn *on_sdr, void *user, hfv_error *why_none) {
    size_t count = 0;
    hfv_sdr_log_clear();
    const int saved = hfv_cards_hush();
    SoapySDRKwargs *found = SoapySDRDevice_enumerate(NULL, &count);
    hfv_cards_unhush(saved);
    for (size_t i = 0; i < count; i++) {
        char endpoint[512];
        const char *driver = SoapySDRKwargs_get(&found[i], "driver");
        const hfv_sdr_info sdr = {.endpoint = endpoint,
                                  .driver = driver ? driver : "",
                                  .label = SoapySDRKwargs_get(&found[i], "label"),
                                  .serial = SoapySDRKwargs_get(&found[i], "serial")};
        spell_endpoint(endpoint, sizeof endpoint, sdr.driver, &found[i]);
        on_sdr(user, &sdr);
    }
    SoapySDRKwargsList_clear(found, count);
    hfv_fail(why_none, "each kind needs its SoapySDR module installed");
    hfv_sdr_log_quote(why_none);
    return count;
}
