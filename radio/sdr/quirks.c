#include "radio/sdr/quirks.h"

#include "dsp/maths.h"

#include <string.h>
#include <strings.h>

/* The first row that fits is taken. SoapyRTLSDR's time stamps count bytes, not samples. */
static const hfv_sdr_quirks table[] = {
    {.driver = "rtlsdr",
     .product = "Blog V4",
     .lowest_hz = 100e3, /* Through its upconverter, which direct sampling would bypass. */
     .bypass = "direct_samp",
     .tuning_advice = "a Blog V4 needs librtlsdr 2.0 or later",
     .false_time_stamps = true,
     .long_buffers = true},
    {.driver = "rtlsdr", .bypass = "direct_samp", .false_time_stamps = true, .long_buffers = true},
    {.driver = "hackrf",
     .rate_hz = 8e6, /* Below it, its converters and filter are outside their ratings. */
     .only_logs_failures = true,
     .closes_streams = true,
     .gain_lost_on_stop = "AMP",
     .transfers_in_flight = 4,
     .transfer_samples = 131072,
     .outlives_program = true},
    {.driver = "lime",
     .model = "LimeSDR",
     .rate_hz = 2e6, /* Its NCO must reach down from 30 MHz, at no more than 32 times this. */
     .tuning_advice = "below 30 MHz a LimeSDR needs --sdr-rate 2M or more",
     .outlives_program = true},
    {.driver = "sdrplay", .only_logs_failures = true, .gain_is_reduction = true},
    {.driver = "plutosdr", .closes_streams = true, .outlives_program = true},
};

static bool begins_with(const char *text, const char *beginning) {
    return text && beginning && strncasecmp(text, beginning, strlen(beginning)) == 0;
}

/* SoapySDR opens the first device that the arguments fit, and only its listing has the product. */
static bool is_product(const char *arguments, const char *product) {
    size_t count = 0;
    SoapySDRKwargs *found = SoapySDRDevice_enumerateStrArgs(arguments, &count);
    const bool same = count > 0 && begins_with(SoapySDRKwargs_get(found, "product"), product);
    SoapySDRKwargsList_clear(found, count);
    return same;
}

/* The keys are asked of the device, for they come through SoapyRemote too. */
const hfv_sdr_quirks *hfv_sdr_quirks_of(SoapySDRDevice *device, const char *arguments) {
    static const hfv_sdr_quirks none;
    SoapySDRKwargs pairs = SoapySDRKwargs_fromString(arguments);
    const char *named = SoapySDRKwargs_get(&pairs, "driver");
    char *driver = SoapySDRDevice_getDriverKey(device);
    char *hardware = SoapySDRDevice_getHardwareKey(device);
    const hfv_sdr_quirks *found = &none;
    for (size_t i = 0; found == &none && i < HFV_COUNT(table); i++) {
        const hfv_sdr_quirks *row = &table[i];
        const bool fits = begins_with(named, row->driver) || begins_with(driver, row->driver) ||
                          begins_with(hardware, row->model);
        if (fits && (!row->product || is_product(arguments, row->product))) found = row;
    }
    SoapySDR_free(driver);
    SoapySDR_free(hardware);
    SoapySDRKwargs_clear(&pairs);
    return found;
}
