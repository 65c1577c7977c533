#include "apps/options/endpoint_options.h"

#include "apps/interrupt.h"
#include "apps/report/messages.h"
#include "radio/endpoint.h"
#include "radio/io/output_file.h"

#include <sys/stat.h>
#include <unistd.h>

#define ENDPOINT_OPTION(name, value_name, parser, field, help)                                     \
    HFV_OPTION(name, value_name, parser, hfv_endpoint_options, field, help)

#define LOWEST_RATE_HZ 4000.0
#define HIGHEST_RADIO_HZ 100e9

const char *const hfv_sideband_names[] = {"usb", "lsb", NULL};

_Static_assert(HFV_FORMAT_SIGMF == 9 && HFV_FORMAT_PACKED == 11, "the names below follow the enum");
#define SPEECH_FORMATS "auto", "wav", "s16", "f32", "", "", "", "", "", "sigmf"
static const char *const speech_formats[] = {SPEECH_FORMATS, NULL};
static const char *const message_formats[] = {SPEECH_FORMATS, "bits", "packed", NULL};
static const char *const signal_formats[] = {"auto", "wav",  "s16",  "f32",   "iq-wav", "cu8",
                                             "cs8",  "cs16", "cf32", "sigmf", NULL};
static const char *const frame_formats[] = {"", "", "", "",     "",       "",  "",
                                            "", "", "", "bits", "packed", NULL};
static const char *const speech_channels[] = {"auto", "left", "right", NULL};
static const char *const signal_channels[] = {"auto", "left", "right", "iq", "qi", "iq2", NULL};

#define SPEECH_LIST "wav, s16, f32 or sigmf"
#define SIGNAL_LIST "wav, s16, f32, iq-wav, cu8, cs8, cs16, cf32 or sigmf"
#define FRAME_HELP "bits (text) or packed; by default, text only for a name that ends in .bits"

#define IN_FORMAT(list, names)                                                                     \
    ENDPOINT_OPTION("in-format", "FORMAT", hfv_parse_choice, in_format,                            \
                    list "; by default it is told from the content, or else the name"),            \
        .choices = (names)
#define IN_RATE                                                                                    \
    ENDPOINT_OPTION("in-rate", "HZ", hfv_parse_frequency, in_rate_hz,                              \
                    "samples a second, where the input does not say or is wrong"),                 \
        .low = LOWEST_RATE_HZ, .high = HFV_MAX_RATE_HZ
#define IN_CHANNEL(list, names)                                                                    \
    ENDPOINT_OPTION("in-channel", "WHICH", hfv_parse_choice, in_channel,                           \
                    "how to read two channels: " list),                                            \
        .choices = (names)
#define OUT_FORMAT(list, names)                                                                    \
    ENDPOINT_OPTION("out-format", "FORMAT", hfv_parse_choice, out_format,                          \
                    list "; by default it is told from the name, or else is wav"),                 \
        .choices = (names)
#define OUT_RATE                                                                                   \
    ENDPOINT_OPTION("out-rate", "HZ", hfv_parse_frequency, out_rate_hz,                            \
                    "samples a second of the output"),                                             \
        .low = LOWEST_RATE_HZ, .high = HFV_MAX_RATE_HZ
#define FREQ                                                                                       \
    ENDPOINT_OPTION("freq", "HZ", hfv_parse_frequency, dial_hz,                                    \
                    "the dial, that is the suppressed carrier, such as 7.177M"),                   \
        .low = -HFV_MAX_RATE_HZ, .high = HIGHEST_RADIO_HZ
#define SIDEBAND(help)                                                                             \
    ENDPOINT_OPTION("sideband", "usb|lsb", hfv_parse_choice, sideband, help),                      \
        .choices = hfv_sideband_names
#define CENTER                                                                                     \
    ENDPOINT_OPTION("center", "HZ", hfv_parse_frequency, center_hz,                                \
                    "the radio frequency at 0 Hz of an IQ stream"),                                \
        .high = HIGHEST_RADIO_HZ

const hfv_option hfv_speech_input_options[] = {{IN_FORMAT(SPEECH_LIST, speech_formats)},
                                               {IN_RATE},
                                               {IN_CHANNEL("left or right", speech_channels)},
                                               {0}};

const hfv_option hfv_message_input_options[] = {
    {IN_FORMAT("wav, s16, f32 or sigmf for speech, and bits or packed for frames",
               message_formats)},
    {IN_RATE},
    {IN_CHANNEL("left or right", speech_channels)},
    {0}};

const hfv_option hfv_signal_input_options[] = {
    {IN_FORMAT(SIGNAL_LIST, signal_formats)},
    {IN_RATE},
    {IN_CHANNEL("left, right, iq, qi, or iq2 for a second tuner", signal_channels)},
    {0}};

const hfv_option hfv_frame_input_options[] = {
    {ENDPOINT_OPTION("in-format", "FORMAT", hfv_parse_choice, in_format, FRAME_HELP),
     .choices = frame_formats},
    {0}};

const hfv_option hfv_speech_output_options[] = {
    {OUT_FORMAT(SPEECH_LIST, speech_formats)}, {OUT_RATE}, {0}};

const hfv_option hfv_signal_output_options[] = {
    {OUT_FORMAT(SIGNAL_LIST, signal_formats)}, {OUT_RATE}, {0}};

const hfv_option hfv_frame_output_options[] = {
    {ENDPOINT_OPTION("out-format", "FORMAT", hfv_parse_choice, out_format, FRAME_HELP),
     .choices = frame_formats},
    {0}};

const hfv_option hfv_tuning_options[] = {
    {FREQ}, {SIDEBAND("which side of the dial the signal lies on, in IQ (usb)")}, {CENTER}, {0}};

const hfv_option hfv_search_tuning_options[] = {
    {FREQ}, {SIDEBAND("search IQ on this sideband only (both)")}, {CENTER}, {0}};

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

bool hfv_endpoint_is_live(const char *name) {
    const hfv_endpoint_kind kind = hfv_endpoint_kind_of(name);
    struct stat status = {.st_mode = S_IFCHR};
    if (kind == HFV_ENDPOINT_STANDARD) fstat(STDIN_FILENO, &status);
    if (kind == HFV_ENDPOINT_FILE && stat(name, &status) != 0) return false;
    return !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

void hfv_endpoint_name_inputs(hfv_endpoint_options *options, const char *const *names,
                              size_t count) {
    options->inputs = names;
    options->input_count = count;
    options->abandon = hfv_killed_flag();
    for (size_t i = 0; i < count; i++)
        if (hfv_endpoint_is_live(names[i])) options->abandon = NULL;
}

void hfv_endpoint_set_inputs(hfv_endpoint_options *options, const hfv_arguments *arguments,
                             size_t count) {
    hfv_endpoint_name_inputs(options, (const char *const *)arguments->operands, count);
}

bool hfv_endpoint_is_device(const char *name) {
    return hfv_endpoint_can(name, HFV_CAN_LIVE);
}

bool hfv_endpoint_is_card(const char *name) {
    return name && hfv_endpoint_kind_of(name) == HFV_ENDPOINT_AUDIO;
}

bool hfv_parse_file_name(const hfv_option *option, const char *text, void *field,
                         hfv_error *error) {
    if (hfv_endpoint_is_device(text))
        return hfv_fail_usage(error, "%s is a device; name a file or -", text);
    return hfv_parse_text(option, text, field, error);
}

bool hfv_endpoint_outputs_differ(const char *const *paths, size_t count, hfv_error *error) {
    for (size_t later = 1; later < count; later++)
        for (size_t earlier = 0; earlier < later; earlier++)
            if (paths[earlier] && paths[later] &&
                hfv_output_paths_collide(paths[earlier], paths[later]))
                return hfv_fail_usage(error, "two outputs would both be %s", paths[later]);
    return true;
}
