#include "apps/talk/settings.h"

#include "apps/options/device_options.h"
#include "apps/options/endpoint_options.h"
#include "apps/talk/engine/reserve.h"
#include "dsp/maths.h"
#include "radio/endpoint.h"

#include <hfvoice/receiver.h>

#include <string.h>

#define TALK_OPTION(name, value_name, parser, field, help)                                         \
    HFV_OPTION(name, value_name, parser, hfv_talk_settings, field, help)

static const char *const endpoint_beginnings[] = {"audio:", "soapy:", "loopback", NULL};
static const char *const card_beginning[] = {"audio:", NULL};
static const char *const microphone_channel_names[] = {"", "left", "right", NULL};

static const hfv_option station_options[] = {
    {TALK_OPTION("radio", "ENDPOINT", hfv_parse_text, radio,
                 "the rig's sound card, an SDR, or loopback to hear yourself"),
     .choices = endpoint_beginnings},
    {TALK_OPTION("radio-in", "ENDPOINT", hfv_parse_text, radio_in,
                 "where the received signal comes from, if that is another device"),
     .choices = endpoint_beginnings},
    {TALK_OPTION("radio-out", "ENDPOINT", hfv_parse_text, radio_out,
                 "where the signal to be sent goes"),
     .choices = endpoint_beginnings},
    {TALK_OPTION("mic", "ENDPOINT", hfv_parse_text, microphone, "the microphone (audio:default)"),
     .choices = card_beginning},
    {TALK_OPTION("mic-channel", "WHICH", hfv_parse_choice, microphone_channel,
                 "its channel, left or right; --in-channel is the radio's"),
     .choices = microphone_channel_names},
    {TALK_OPTION("speaker", "ENDPOINT", hfv_parse_text, speaker,
                 "the speaker or headphones (audio:default)"),
     .choices = card_beginning},
    {TALK_OPTION("full-duplex", NULL, hfv_parse_on, full_duplex,
                 "go on listening while transmitting")},
    {TALK_OPTION("reserve", "MS", hfv_parse_ms_as_s, reserve_s,
                 "sound kept in hand against a busy machine; raise it if there are dropouts (20)"),
     .low = 5, .high = 1000},
    {TALK_OPTION("lookahead", "S", hfv_parse_number, lookahead_s,
                 "how long the receiver may wait; more hears deeper, and later (0.045)"),
     .high = HFV_RX_MAX_LOOKAHEAD_S},
    {TALK_OPTION("record", "FILE", hfv_parse_text, speech_recording,
                 "record the speech that is heard")},
    {TALK_OPTION("record-radio", "FILE", hfv_parse_text, signal_recording,
                 "record the radio's audio, which rx can decode later")},
    {TALK_OPTION("config", "FILE", hfv_parse_text, file,
                 "the settings file (~/.config/hfvoice/talk.conf)")},
    {TALK_OPTION("no-config", NULL, hfv_parse_on, no_file, "read no settings file")},
    {0}};

const hfv_option_group hfv_talk_groups[] = {
    {"Station", station_options, 0},
    {"Keying", hfv_ptt_option_table, offsetof(hfv_talk_settings, endpoint)},
    {"Signal", hfv_transmit_options, offsetof(hfv_talk_settings, signal)},
    {"Speech", hfv_front_end_options, offsetof(hfv_talk_settings, front_end)},
    {"The radio", hfv_tuning_options, offsetof(hfv_talk_settings, endpoint)},
    {NULL, hfv_signal_input_options, offsetof(hfv_talk_settings, endpoint)},
    {NULL, hfv_signal_output_options, offsetof(hfv_talk_settings, endpoint)},
    {NULL, hfv_card_options, offsetof(hfv_talk_settings, endpoint)},
    {NULL, hfv_sdr_options, offsetof(hfv_talk_settings, endpoint)},
    {NULL, hfv_sdr_transmit_options, offsetof(hfv_talk_settings, endpoint)},
    {"The loopback's channel", hfv_channel_options, offsetof(hfv_talk_settings, channel)},
    {"Report", hfv_report_options, offsetof(hfv_talk_settings, report)},
    {0}};

void hfv_talk_settings_init(void *user) {
    hfv_talk_settings *settings = user;
    settings->microphone = settings->speaker = "audio:default";
    settings->reserve_s = HFV_DEFAULT_RESERVE_S;
    settings->lookahead_s = HFV_RX_LIVE_LOOKAHEAD_S;
    hfv_tx_config_init(&settings->signal, sizeof settings->signal);
    hfv_endpoint_defaults(&settings->endpoint);
}

static bool is_named(const char *endpoint, const char *name) {
    return endpoint && strcmp(endpoint, name) == 0;
}

bool hfv_talk_is_loopback(const hfv_talk_settings *settings) {
    return is_named(settings->radio_in, "loopback");
}

bool hfv_talk_can_send(const hfv_talk_settings *settings) {
    return settings->endpoint.devices.ptt.spelling || hfv_talk_is_loopback(settings);
}

bool hfv_talk_takes_stdin(const hfv_talk_settings *settings) {
    return is_named(settings->radio_in, "-");
}

bool hfv_talk_takes_stdout(const hfv_talk_settings *settings) {
    const char *const outputs[] = {settings->speaker,
                                   hfv_talk_can_send(settings) ? settings->radio_out : NULL,
                                   settings->speech_recording, settings->signal_recording};
    for (size_t i = 0; i < HFV_COUNT(outputs); i++)
        if (outputs[i] && hfv_output_is_stdout(outputs[i])) return true;
    return false;
}

static bool check_radio(hfv_talk_settings *settings, const hfv_arguments *arguments,
                        hfv_error *error) {
    const char *const reason = "and --radio both name the radio: give one, or both halves";
    if (hfv_arguments_given(arguments, "radio") &&
        !(hfv_arguments_refuse(arguments, "radio-in", reason, error) &&
          hfv_arguments_refuse(arguments, "radio-out", reason, error)))
        return false;
    const char *radio = settings->radio;
    if (radio && !hfv_endpoint_is_device(radio) && !is_named(radio, "loopback"))
        return hfv_fail_usage(error,
                              "--radio takes audio:NAME, soapy:ARGS or loopback, not '%s'; a file "
                              "goes with --radio-in or --radio-out",
                              radio);
    if (!settings->radio_in) settings->radio_in = radio;
    if (!settings->radio_out) settings->radio_out = radio;
    if (!settings->radio_in)
        return hfv_fail_usage(error, settings->radio_out
                                         ? "--radio-out needs --radio-in"
                                         : "name a radio: --radio audio:NAME, --radio soapy:ARGS, "
                                           "or --radio loopback to hear yourself");
    if (hfv_talk_is_loopback(settings) != is_named(settings->radio_out, "loopback"))
        return hfv_fail_usage(error, "loopback is both halves of a radio: give --radio loopback");
    const hfv_ptt_options *ptt = &settings->endpoint.devices.ptt;
    if (!ptt->spelling) return true;
    if (!settings->radio_out) return hfv_fail_usage(error, "--ptt needs --radio-out");
    return hfv_endpoint_check_ptt(settings->radio_out, ptt, error);
}

static bool is_audio_endpoint(const char *name) {
    return !is_named(name, "loopback") && hfv_endpoint_kind_of(name) != HFV_ENDPOINT_SOAPY;
}

static bool check_headset(const hfv_talk_settings *settings, hfv_error *error) {
    if (!is_audio_endpoint(settings->microphone) || !is_audio_endpoint(settings->speaker))
        return hfv_fail_usage(error, "--mic and --speaker take audio:NAME or a file");
    if (hfv_talk_can_send(settings) &&
        (is_named(settings->microphone, "-") || hfv_talk_takes_stdin(settings)))
        return hfv_fail_usage(error, "standard input is for keying, so it cannot carry sound too; "
                                     "use a named pipe");
    if (hfv_endpoint_is_device(settings->speech_recording) ||
        hfv_endpoint_is_device(settings->signal_recording))
        return hfv_fail_usage(error, "--record and --record-radio take a file, not a device");
    return true;
}

static bool check_radio_formats(const hfv_talk_settings *settings, const hfv_arguments *arguments,
                                hfv_error *error) {
    const char *in = settings->radio_in, *out = settings->radio_out;
    const hfv_in_channel channel = settings->endpoint.in_channel;
    const bool only_audio = hfv_endpoint_is_card(in) && (!out || hfv_endpoint_is_card(out)) &&
                            channel != HFV_IN_CHANNEL_IQ && channel != HFV_IN_CHANNEL_QI;
    return (!hfv_endpoint_is_device(in) ||
            hfv_arguments_refuse(arguments, "in-format", "applies only to a file as --radio-in",
                                 error)) &&
           ((out && !hfv_endpoint_is_device(out)) ||
            hfv_arguments_refuse(arguments, "out-format", "applies only to a file as --radio-out",
                                 error)) &&
           (!only_audio ||
            hfv_arguments_refuse(arguments, "center", "applies to IQ; see --in-channel", error));
}

static bool check_uses(const hfv_talk_settings *settings, const hfv_arguments *arguments,
                       hfv_error *error) {
    const char *const names[] = {settings->microphone, settings->speaker, settings->radio_in,
                                 settings->radio_out};
    const char *const real_only = "does not apply to --radio loopback";
    if (!hfv_transmit_options_check(arguments, error) ||
        !hfv_device_options_check(arguments, names, HFV_COUNT(names), error))
        return false;
    if (hfv_talk_is_loopback(settings))
        return hfv_channel_options_check(&settings->channel, false, error) &&
               hfv_arguments_refuse_among(arguments, hfv_signal_input_options, real_only, error) &&
               hfv_arguments_refuse_among(arguments, hfv_signal_output_options, real_only, error) &&
               hfv_arguments_refuse_among(arguments, hfv_tuning_options, real_only, error);
    return hfv_arguments_refuse_among(arguments, hfv_channel_options,
                                      "applies only to --radio loopback", error) &&
           check_radio_formats(settings, arguments, error) &&
           (hfv_talk_can_send(settings) ||
            hfv_arguments_refuse_among(arguments, hfv_ptt_option_table, "needs --ptt", error));
}

static const char *if_file(const char *name) {
    return hfv_endpoint_is_device(name) || is_named(name, "loopback") ? NULL : name;
}

static bool check_files(hfv_talk_settings *settings, hfv_error *error) {
    const char *const inputs[] = {if_file(settings->microphone), if_file(settings->radio_in),
                                  settings->file, settings->channel.interference_path};
    settings->endpoint.inputs = settings->inputs;
    for (size_t i = 0; i < HFV_COUNT(inputs); i++)
        if (inputs[i]) settings->inputs[settings->endpoint.input_count++] = inputs[i];
    const char *const outputs[] = {if_file(settings->speaker), if_file(settings->radio_out),
                                   settings->speech_recording, settings->signal_recording,
                                   settings->report.log_path};
    return hfv_endpoint_outputs_differ(outputs, HFV_COUNT(outputs), error);
}

bool hfv_talk_settings_check(hfv_talk_settings *settings, const hfv_arguments *arguments,
                             hfv_error *error) {
    return check_radio(settings, arguments, error) && check_headset(settings, error) &&
           check_uses(settings, arguments, error) && check_files(settings, error);
}
