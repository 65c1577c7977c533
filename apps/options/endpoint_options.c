#include "apps/options/endpoint_options.h"

#include "apps/interrupt.h"
#include "apps/report/messages.h"
#include "radio/endpoint.h"
#include "radio/output_file.h"

#define ENDPOINT_OPTION(name, value_name, parser, field, help)                                     \
    HFV_OPTION(name, value_name, parser, hfv_endpoint_options, field, help)

#define LOWEST_RATE_HZ 1000.0
#define HIGHEST_RADIO_HZ 100e9

const char *const hfv_sideband_names[] = {"usb", "lsb", NULL};

const hfv_option hfv_input_options[] = {
    {ENDPOINT_OPTION("in-format", "FORMAT", hfv_parse_choice, in_format,
                     "wav, s16, f32, iq-wav, cu8, cs8, cs16, cf32, sigmf, bits or packed; by "
                     "default it is told from the content, or else the name"),
     .choices = hfv_format_names},
    {ENDPOINT_OPTION("in-rate", "HZ", hfv_parse_frequency, in_rate_hz,
                     "samples a second, where the input does not say or is wrong"),
     .low = LOWEST_RATE_HZ, .high = HFV_MAX_RATE_HZ},
    {ENDPOINT_OPTION("in-channel", "WHICH", hfv_parse_choice, in_channel,
                     "how to read two channels: left, right, iq or qi"),
     .choices = hfv_in_channel_names},
    {0}};

const hfv_option hfv_output_options[] = {
    {ENDPOINT_OPTION("out-format", "FORMAT", hfv_parse_choice, out_format,
                     "wav, s16, f32, iq-wav, cu8, cs8, cs16, cf32, sigmf, bits or packed; by "
                     "default it is told from the name, or else is wav"),
     .choices = hfv_format_names},
    {ENDPOINT_OPTION("out-rate", "HZ", hfv_parse_frequency, out_rate_hz,
                     "samples a second of the output"),
     .low = LOWEST_RATE_HZ, .high = HFV_MAX_RATE_HZ},
    {0}};

const hfv_option hfv_tuning_options[] = {
    {ENDPOINT_OPTION("freq", "HZ", hfv_parse_frequency, dial_hz,
                     "the dial, that is the suppressed carrier, such as 7.177M"),
     .low = -HFV_MAX_RATE_HZ, .high = HIGHEST_RADIO_HZ},
    {ENDPOINT_OPTION("sideband", "usb|lsb", hfv_parse_choice, sideband,
                     "by default the upper is sent, and both are searched"),
     .choices = hfv_sideband_names},
    {ENDPOINT_OPTION("center", "HZ", hfv_parse_frequency, center_hz,
                     "the radio frequency at 0 Hz of an IQ stream"),
     .high = HIGHEST_RADIO_HZ},
    {0}};

static void print_warning(void *user, const char *text) {
    (void)user;
    hfv_print_warning("%s", text);
}

void hfv_endpoint_defaults(hfv_endpoint_options *options) {
    hfv_endpoint_options_init(options);
    options->stop = hfv_interrupt_flag();
    options->on_warning = print_warning;
}

void hfv_leading_endpoint_defaults(void *settings) {
    hfv_endpoint_defaults(settings);
}

void hfv_endpoint_set_inputs(hfv_endpoint_options *options, const hfv_arguments *arguments,
                             size_t count) {
    options->inputs = (const char *const *)arguments->operands;
    options->input_count = count;
}

bool hfv_endpoint_is_device(const char *name) {
    const hfv_endpoint_kind kind = name ? hfv_endpoint_kind_of(name) : HFV_ENDPOINT_FILE;
    return kind == HFV_ENDPOINT_AUDIO || kind == HFV_ENDPOINT_SOAPY;
}

bool hfv_endpoint_outputs_differ(const char *const *paths, size_t count, hfv_error *error) {
    for (size_t later = 1; later < count; later++)
        for (size_t earlier = 0; earlier < later; earlier++)
            if (paths[earlier] && paths[later] &&
                hfv_output_paths_collide(paths[earlier], paths[later]))
                return hfv_fail_usage(error, "two outputs would both be %s", paths[later]);
    return true;
}
