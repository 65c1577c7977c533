/* An rtl_tcp server's greeting, a frequency, and --sdr-set, as they become commands. */
#include "radio/net/rtl_protocol.h"
#include "tests/fuzz/harness.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size};
    uint8_t greeting[HFV_RTL_GREETING_BYTES];
    for (size_t i = 0; i < sizeof greeting; i++) greeting[i] = fuzz_take_byte(&input);
    hfv_endpoint_options options;
    hfv_endpoint_options_init(&options);
    options.dial_hz = fuzz_take_float(&input);
    options.devices.gain_db = options.devices.sdr_ppm = fuzz_take_byte(&input) / 4.0;
    char *settings = fuzz_take_text(&input);
    options.devices.sdr_settings = settings;

    hfv_rtl_dongle dongle;
    hfv_error error = {0};
    double center_hz;
    if (hfv_rtl_init(&dongle, "rtl_tcp:", &options, &error) &&
        hfv_rtl_greeted(&dongle, greeting, size < sizeof greeting ? size : sizeof greeting,
                        &error) &&
        hfv_rtl_tune(&dongle, &options, &center_hz, &error)) {
        FUZZ_REQUIRE(dongle.command_bytes % 5 == 0 &&
                     dongle.command_bytes <= sizeof dongle.commands);
        FUZZ_REQUIRE(fabs(center_hz - options.dial_hz) < dongle.rate_hz / 2);
    } else {
        FUZZ_REQUIRE(*error.text);
    }
    free(settings);
    return 0;
}
