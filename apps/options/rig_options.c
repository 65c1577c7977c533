#include "apps/options/rig_options.h"

#include "apps/options/device_options.h"

#include <string.h>

#define PTT_OPTION(name, value_name, parser, field, help)                                          \
    HFV_OPTION(name, value_name, parser, hfv_endpoint_options, devices.ptt.field, help)

/* Below any band that takes speech, so the k or M was left out. */
static const double lowest_band_hz = 100e3;

static bool scan_band(const char **text, hfv_band *band) {
    *text += strspn(*text, " ");
    if (!hfv_scan_number(text, &band->low_hz) || **text != ':') return false;
    ++*text;
    return hfv_scan_number(text, &band->high_hz) && (**text == ',' || !**text);
}

static bool parse_bands(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    hfv_bands *bands = field;
    bands->count = 0;
    for (const char *at = text;; at++) {
        hfv_band band;
        if (!scan_band(&at, &band))
            return hfv_fail_usage(error, "'%s' is not LO:HI,..., such as 7.05M:7.2M,14.1M:14.35M",
                                  text);
        if (band.low_hz >= band.high_hz)
            return hfv_fail_usage(error,
                                  "a band from %.10g to %.10g Hz does not end above its start",
                                  band.low_hz, band.high_hz);
        if (band.high_hz < lowest_band_hz || band.low_hz < 0)
            return hfv_fail_usage(error,
                                  "%.10g to %.10g Hz is no radio band; give k or M, as in 7.2M",
                                  band.low_hz, band.high_hz);
        if (band.low_hz > 0 && band.low_hz < lowest_band_hz)
            return hfv_fail_usage(error, "a band starts at %.10g Hz; give k or M at both its ends",
                                  band.low_hz);
        if (bands->count == HFV_MAX_BANDS)
            return hfv_fail_usage(error, "there are more than %d bands", HFV_MAX_BANDS);
        bands->list[bands->count++] = band;
        if (!*at) return true;
    }
}

static const char *const rig_beginnings[] = {"rigctld:", "hamlib:", "none", NULL};
static const char *const input_beginnings[] = {"cts:", "dsr:", "gpio:", "evdev:", NULL};

const hfv_option hfv_rig_options[] = {
    {PTT_OPTION(
         "rig", "HOW", hfv_parse_text, rig,
         "the rig's control port: rigctld:HOST:PORT, hamlib:MODEL:DEVICE or none (the PTT's, "
         "if it has one)"),
     .choices = rig_beginnings},
    {PTT_OPTION("rig-baud", "N", hfv_parse_int, rig_baud, "the speed of its serial port"),
     .low = 50, .high = 4e6},
    {PTT_OPTION("rig-set", "NAME=VALUE,...", hfv_parse_pairs, rig_settings,
                "Hamlib's settings for it, such as civaddr=0x94")},
    {0}};

const hfv_option hfv_station_ptt_options[] = {
    {PTT_OPTION("tx-bands", "LO:HI,...", parse_bands, bands,
                "key only where the whole signal lies in one of these, such as 7.05M:7.2M")},
    {PTT_OPTION("ptt-input", "HOW", hfv_parse_text, input,
                "a switch that keys while it is held: cts:DEVICE, dsr:DEVICE, gpio:CHIP:LINE or "
                "evdev:DEVICE:KEY"),
     .choices = input_beginnings},
    {PTT_OPTION("ptt-input-invert", NULL, hfv_parse_on, input_invert,
                "that switch opens when it is pressed")},
    {0}};

bool hfv_rig_options_check(const hfv_arguments *arguments, const hfv_ptt_options *options,
                           hfv_error *error) {
    return (options->rig || (hfv_arguments_refuse(arguments, "rig-baud", "needs --rig", error) &&
                             hfv_arguments_refuse(arguments, "rig-set", "needs --rig", error))) &&
           (options->input ||
            hfv_arguments_refuse(arguments, "ptt-input-invert", "needs --ptt-input", error));
}
