#include "radio/sdr/catalogue.h"

#include "radio/card/catalogue.h"
#include "radio/sdr/sdr.h"
#include "radio/sdr/setup.h"

#include <stdio.h>

size_t hfv_sdr_list(hfv_sdr_info_fn *on_sdr, void *user) {
    size_t count = 0;
    hfv_sdr_silence_drivers();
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
        const bool numbered = sdr.serial && *sdr.serial;
        snprintf(endpoint, sizeof endpoint, HFV_SDR_PREFIX "driver=%s%s%s", sdr.driver,
                 numbered ? ",serial=" : "", numbered ? sdr.serial : "");
        on_sdr(user, &sdr);
    }
    SoapySDRKwargsList_clear(found, count);
    return count;
}
