/* Refuses settings that are missing, contradictory or of no use. */
#include "apps/talk/settings.h"

#include "apps/options/device_options.h"
#include "apps/options/endpoint_options.h"
#include "apps/options/rig_options.h"
#include "apps/talk/engine/morse.h"
#include "dsp/maths.h"
#include "radio/endpoint.h"

#include <string.h>

static bool check_radio(hfv_talk_settings *settings, const hfv_arguments *arguments,
                        hfv_error *error) {
    const char *const reason = "and --radio both name the radio: give one, or both halves";
    if (hfv_arguments_given(arguments, "radio") &&
        !(hfv_arguments_refuse(arguments, "radio-in", reason, error) &&
          hfv_arguments_refuse(arguments, "radio-out", reason, error)))
        return false;
    const char *radio = settings->radio;
    if (radio && !hfv_endpoint_is_device(radio) && !hfv_is_named(radio, "loopback"))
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
    if (hfv_talk_is_loopback(settings) != hfv_is_named(settings->radio_out, "loopback"))
        return hfv_fail_usage(error, "loopback is both halves of a radio: give --radio loopback");
    const hfv_ptt_options *ptt = &settings->endpoint.devices.ptt;
    if (isnan(settings->endpoint.dial_hz) && hfv_endpoint_can(settings->radio_in, HFV_CAN_TUNE))
        settings->endpoint.dial_hz = settings->tune_hz;
    if (!hfv_rig_options_check(arguments, ptt, error)) return false;
    if (!ptt->spelling) return true;
    if (!settings->radio_out) return hfv_fail_usage(error, "--ptt needs --radio-out");
    return hfv_endpoint_check_ptt(settings->radio_out, ptt, error);
}

static bool is_audio_endpoint(const char *name) {
    return !hfv_is_named(name, "loopback") && hfv_endpoint_kind_of(name) != HFV_ENDPOINT_SOAPY;
}

static bool check_headset(const hfv_talk_settings *settings, hfv_error *error) {
    if (!is_audio_endpoint(settings->microphone) || !is_audio_endpoint(settings->speaker))
        return hfv_fail_usage(error, "--mic and --speaker take audio:NAME, web or a file");
    if (hfv_talk_can_send(settings) &&
        (hfv_is_named(settings->microphone, "-") || hfv_talk_takes_stdin(settings)))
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
            (hfv_arguments_refuse_among(arguments, hfv_ptt_option_table, "needs --ptt", error) &&
             hfv_arguments_refuse_among(arguments, hfv_station_ptt_options, "needs --ptt", error)));
}

static const char *if_file(const char *name) {
    return hfv_endpoint_is_device(name) || hfv_is_named(name, "loopback") ? NULL : name;
}

static const char *if_headset_file(const char *name) {
    return hfv_is_web_endpoint(name) ? NULL : if_file(name);
}

static bool check_files(hfv_talk_settings *settings, const hfv_arguments *arguments,
                        hfv_error *error) {
    const char *const inputs[] = {if_headset_file(settings->microphone),
                                  if_file(settings->radio_in),
                                  settings->file,
                                  settings->channel.interference_path,
                                  settings->web.certificate,
                                  settings->web.key,
                                  settings->web.tokens};
    settings->endpoint.inputs = settings->inputs;
    for (size_t i = 0; i < HFV_COUNT(inputs); i++)
        if (inputs[i]) settings->inputs[settings->endpoint.input_count++] = inputs[i];
    for (size_t i = 0; i < settings->messages.count; i++)
        settings->inputs[settings->endpoint.input_count++] = settings->messages.paths[i];
    static const char *const names[] = {"speaker", "radio-out", "record", "record-radio", "log"};
    const char *const outputs[] = {if_headset_file(settings->speaker),
                                   if_file(settings->radio_out),
                                   settings->speech_recording,
                                   settings->signal_recording,
                                   settings->report.log_path,
                                   settings->logbook,
                                   settings->socket_path};
    for (size_t i = 0; i < HFV_COUNT(names); i++)
        if (!hfv_arguments_given(arguments, names[i])) settings->saved_outputs[i] = outputs[i];
    return hfv_endpoint_outputs_differ(outputs, HFV_COUNT(outputs), error);
}

static bool check_morse(const hfv_talk_settings *settings, const hfv_arguments *arguments,
                        hfv_error *error) {
    char call[HFV_CALL_LENGTH + 1];
    if (isnan(settings->morse_interval_s))
        return hfv_arguments_refuse(arguments, "morse-wpm", "needs --morse-id", error);
    if (!hfv_call_from_mi(settings->signal.mi, call))
        return hfv_fail_usage(error, "--morse-id needs --call");
    for (const char *character = call; *character; character++)
        if (!hfv_morse_code_of(*character))
            return hfv_fail_usage(error, "--morse-id: the '%c' of %s cannot be sent in Morse",
                                  *character, call);
    return true;
}

static bool check_logbook(hfv_talk_settings *settings, const hfv_arguments *arguments,
                          hfv_error *error) {
    if (hfv_arguments_given(arguments, "no-logbook") &&
        !hfv_arguments_refuse(arguments, "logbook", "and --no-logbook contradict each other",
                              error))
        return false;
    if (hfv_arguments_given(arguments, "logbook")) settings->no_logbook = false;
    if (settings->no_logbook) settings->logbook = NULL;
    return true;
}

bool hfv_talk_settings_check(hfv_talk_settings *settings, const hfv_arguments *arguments,
                             hfv_error *error) {
    if (settings->mode == HFV_MODE_AUTO) settings->mode = settings->signal.mode;
    if (settings->mode != HFV_MODE_SSB) settings->signal.mode = settings->mode;
    return check_radio(settings, arguments, error) && check_headset(settings, error) &&
           hfv_web_options_check(&settings->web, arguments, &settings->microphone,
                                 &settings->speaker, error) &&
           check_uses(settings, arguments, error) && check_morse(settings, arguments, error) &&
           check_logbook(settings, arguments, error) && check_files(settings, arguments, error);
}
