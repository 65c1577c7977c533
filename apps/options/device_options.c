#include "apps/options/device_options.h"

#include "apps/options/endpoint_options.h"
#include "radio/endpoint.h"

#include <string.h>

#define DEVICE_OPTION(name, value_name, parser, field, help)                                       \
    HFV_OPTION(name, value_name, parser, hfv_endpoint_options, devices.field, help)

bool hfv_parse_ms_as_s(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    if (!hfv_parse_number(option, text, field, error)) return false;
    *(double *)field /= 1000;
    return true;
}

bool hfv_parse_pairs(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    for (const char *pair = text;; pair += strcspn(pair, ",") + 1) {
        const size_t name_length = strcspn(pair, "=,");
        if (name_length == 0 || pair[name_length] != '=')
            return hfv_fail_usage(error, "'%s' is not NAME=VALUE, or a list of them", text);
        if (!strchr(pair, ',')) return hfv_parse_text(option, text, field, error);
    }
}

static const char *const out_channel_names[] = {"both", "left", "right", NULL};
static const char *const ptt_beginnings[] = {
    "vox", "sdr", "rigctld:", "hamlib:", "rts:", "dtr:", "cm108:", "gpio:", NULL};

const hfv_option hfv_card_options[] = {
    {DEVICE_OPTION("out-channel", "WHICH", hfv_parse_choice, out_channel,
                   "where a sound card plays it: left, right or both (both)"),
     .choices = out_channel_names},
    {DEVICE_OPTION("latency", "MS", hfv_parse_ms_as_s, card_latency_s,
                   "each sound card's own buffer; less risks gaps on a busy machine (100)"),
     .low = 5, .high = 1000},
    {0}};

const hfv_option hfv_sdr_options[] = {
    {DEVICE_OPTION("gain", "DB", hfv_parse_number, gain_db,
                   "the SDR's gain (automatic to receive, the lowest to transmit)"),
     .low = -200, .high = 200},
    {DEVICE_OPTION("antenna", "NAME", hfv_parse_text, antenna, "the SDR's antenna socket")},
    {DEVICE_OPTION("sdr-rate", "HZ", hfv_parse_frequency, sdr_rate_hz,
                   "its samples a second (250k, or another that it offers)"),
     .low = 8000, .high = HFV_MAX_RATE_HZ},
    {DEVICE_OPTION("sdr-ppm", "PPM", hfv_parse_number, sdr_ppm, "how fast its oscillator runs"),
     .low = -1000, .high = 1000},
    {DEVICE_OPTION("sdr-set", "NAME=VALUE,...", hfv_parse_pairs, sdr_settings,
                   "its driver's settings, such as biastee=true")},
    {DEVICE_OPTION("sdr-stream", "NAME=VALUE,...", hfv_parse_pairs, sdr_stream_args,
                   "its driver's stream arguments, such as bufflen=16384")},
    {0}};

const hfv_option hfv_sdr_transmit_options[] = {
    {DEVICE_OPTION("tx-gain", "DB", hfv_parse_number, tx_gain_db,
                   "its gain while transmitting (the lowest)"),
     .low = -200, .high = 200},
    {DEVICE_OPTION("tx-antenna", "NAME", hfv_parse_text, tx_antenna,
                   "its antenna socket while transmitting")},
    {0}};

const hfv_option hfv_ptt_option_table[] = {
    {DEVICE_OPTION("ptt", "HOW", hfv_parse_text, ptt.spelling,
                   "key the radio by vox, sdr, rigctld:HOST:PORT, hamlib:MODEL:DEVICE, rts:DEVICE, "
                   "dtr:DEVICE, cm108:DEVICE or gpio:CHIP:LINE"),
     .choices = ptt_beginnings},
    {DEVICE_OPTION("tx-limit", "S", hfv_parse_number, ptt.limit_s,
                   "unkey after this long, whatever is being sent (180)"),
     .low = 0.1, .high = 86400},
    {DEVICE_OPTION("ptt-lead", "MS", hfv_parse_ms_as_s, ptt.lead_s,
                   "from keying to the first sound (100; 0 for vox and sdr)"),
     .high = 2000},
    {DEVICE_OPTION("ptt-tail", "MS", hfv_parse_ms_as_s, ptt.tail_s,
                   "from the last sound to unkeying (50; 0 for vox and sdr)"),
     .high = 2000},
    {DEVICE_OPTION("ptt-invert", NULL, hfv_parse_on, ptt.invert,
                   "the wire or pin keys when it is low")},
    {DEVICE_OPTION("ptt-data", NULL, hfv_parse_on, ptt.data_port,
                   "have Hamlib key the rig's data socket, not its microphone")},
    {DEVICE_OPTION("ptt-baud", "N", hfv_parse_int, ptt.baud, "the speed of Hamlib's serial port"),
     .low = 50, .high = 4e6},
    {DEVICE_OPTION("ptt-set", "NAME=VALUE,...", hfv_parse_pairs, ptt.settings,
                   "Hamlib's settings, such as civaddr=0x94")},
    {0}};

bool hfv_device_options_check(const hfv_arguments *arguments, const char *const *names,
                              size_t count, hfv_error *error) {
    static const char *const sdr_only = "applies only to a soapy: endpoint";
    bool card = false, sdr = false;
    for (size_t i = 0; i < count; i++) {
        card |= hfv_endpoint_is_card(names[i]);
        sdr |= hfv_endpoint_can(names[i], HFV_CAN_TUNE);
    }
    return (card || hfv_arguments_refuse_among(arguments, hfv_card_options,
                                               "applies only to an audio: endpoint", error)) &&
           (sdr ||
            (hfv_arguments_refuse_among(arguments, hfv_sdr_options, sdr_only, error) &&
             hfv_arguments_refuse_among(arguments, hfv_sdr_transmit_options, sdr_only, error)));
}
