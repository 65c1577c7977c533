/* `hfvoice tx`: speech or frames to a signal. */
#include "apps/command.h"
#include "apps/options/device_options.h"
#include "apps/options/endpoint_options.h"
#include "apps/options/signal_options.h"
#include "apps/report/messages.h"
#include "apps/speech_level.h"
#include "apps/tx/message.h"
#include "dsp/maths.h"
#include "link/modes.h"
#include "radio/endpoint.h"

#include <math.h>
#include <string.h>

typedef struct {
    hfv_tx_config transmitter;
    hfv_front_end_settings front_end;
    hfv_endpoint_options endpoint;
} tx_settings;

static const hfv_option_group groups[] = {
    {"Signal", hfv_transmit_options, offsetof(tx_settings, transmitter)},
    {"Speech", hfv_front_end_options, offsetof(tx_settings, front_end)},
    {"Input", hfv_message_input_options, offsetof(tx_settings, endpoint)},
    {"Output", hfv_signal_output_options, offsetof(tx_settings, endpoint)},
    {NULL, hfv_tuning_options, offsetof(tx_settings, endpoint)},
    {"Sound cards and SDRs", hfv_card_options, offsetof(tx_settings, endpoint)},
    {NULL, hfv_sdr_options, offsetof(tx_settings, endpoint)},
    {NULL, hfv_sdr_transmit_options, offsetof(tx_settings, endpoint)},
    {"Keying", hfv_ptt_option_table, offsetof(tx_settings, endpoint)},
    {0}};

static void set_defaults(void *user) {
    tx_settings *settings = user;
    hfv_tx_config_init(&settings->transmitter, sizeof settings->transmitter);
    hfv_endpoint_defaults(&settings->endpoint);
}

static bool check_keying(const hfv_arguments *arguments, const char *out, hfv_error *error) {
    const bool device = hfv_endpoint_is_device(out);
    const char *const reason =
        device ? "needs --ptt" : "applies only to an audio: or soapy: output, which is keyed";
    if (device && hfv_arguments_given(arguments, "ptt")) return true;
    for (const hfv_option *option = hfv_ptt_option_table; option->name; option++) {
        const bool stands_alone =
            strcmp(option->name, "ptt") == 0 || (device && strcmp(option->name, "tx-limit") == 0);
        if (!stands_alone && !hfv_arguments_refuse(arguments, option->name, reason, error))
            return false;
    }
    return true;
}

/* A mode with no frames of bits is not STANAG 4197's. */
static bool check_mode(const tx_settings *settings, const hfv_arguments *arguments,
                       hfv_error *error) {
    const hfv_mode_info *mode = hfv_mode_info_of(settings->transmitter.mode);
    if (mode->frame_bits > 0) return true;
    if (hfv_message_is_frames(arguments->operands[0], &settings->endpoint))
        return hfv_fail_usage(error,
                              "%s holds frames, and mode %s sends only speech: 'hfvoice decode' "
                              "turns frames into speech",
                              arguments->operands[0], mode->name);
    static const char *const standard_only[] = {"mi", "control", "phase-map", "reading"};
    for (size_t i = 0; i < HFV_COUNT(standard_only); i++)
        if (hfv_arguments_given(arguments, standard_only[i]))
            return hfv_fail_usage(error,
                                  "--%s belongs to STANAG 4197, and mode %s has no use for it",
                                  standard_only[i], mode->name);
    return true;
}

static bool check_options(const tx_settings *settings, const hfv_arguments *arguments,
                          hfv_error *error) {
    const char *const names[] = {arguments->operands[0], arguments->operands[1]};
    if (!hfv_transmit_options_check(arguments, error) || !check_mode(settings, arguments, error) ||
        !hfv_device_options_check(arguments, names, arguments->operand_count, error) ||
        !hfv_endpoint_check_ptt(names[1], &settings->endpoint.devices.ptt, error) ||
        !check_keying(arguments, names[1], error))
        return false;
    if (!hfv_message_is_frames(arguments->operands[0], &settings->endpoint)) return true;
    const char *const reason = "applies to speech, and frames are sent as they are";
    const char *front_end = hfv_arguments_given_among(arguments, hfv_front_end_options);
    return (!front_end || hfv_arguments_refuse(arguments, front_end, reason, error)) &&
           hfv_arguments_refuse(arguments, "in-rate", reason, error) &&
           hfv_arguments_refuse(arguments, "in-channel", reason, error);
}

static bool fit_to_sink(hfv_tx_config *config, const tx_settings *settings,
                        const hfv_arguments *arguments, hfv_sink *sink, hfv_error *error) {
    const hfv_endpoint_options *options = &settings->endpoint;
    config->rate_hz = sink->info.rate_hz;
    config->iq = sink->info.iq;
    config->on_samples = hfv_sink_on_samples;
    config->user = sink;
    if (config->rate_hz < HFV_MIN_RATE_HZ)
        return hfv_fail_usage(error, "the signal needs at least %.0f samples a second, not %g",
                              HFV_MIN_RATE_HZ, config->rate_hz);
    if (!config->iq) {
        const char *tuning = hfv_arguments_given_among(arguments, hfv_tuning_options);
        return !tuning || hfv_arguments_refuse(
                              arguments, tuning,
                              "applies to IQ, and the output is audio; see --out-format", error);
    }
    if (options->sideband != HFV_SIDEBAND_EITHER) config->sideband = options->sideband;
    const double dial_offset_hz = options->dial_hz - sink->info.center_hz;
    config->dial_offset_hz = isnan(dial_offset_hz) ? 0 : dial_offset_hz;
    return true;
}

/* Bare samples state nothing of themselves. */
static void say_how_to_read(const hfv_sink *sink, const char *name,
                            const hfv_endpoint_options *options) {
    const hfv_format format = hfv_format_of(name, options->out_format);
    if (sink->info.device || format == HFV_FORMAT_AUTO || format == HFV_FORMAT_WAV ||
        format == HFV_FORMAT_IQ_WAV || format == HFV_FORMAT_SIGMF)
        return;
    hfv_print_note(
        "%s: bare samples at %.10g Hz; rx reads them with --in-format %s --in-rate %.10g",
        sink->info.name, sink->info.rate_hz, hfv_format_names[format], sink->info.rate_hz);
}

static bool transmit(tx_settings *settings, const hfv_arguments *arguments, hfv_message *message,
                     hfv_sink *sink, hfv_error *error) {
    hfv_tx_config config = settings->transmitter;
    config.level_control = !settings->front_end.no_level_control;
    config.limiter = !settings->front_end.no_limiter;
    config.live = message->live;
    if (hfv_arguments_given(arguments, "mode") || hfv_arguments_given(arguments, "codec"))
        message->stated_mode = HFV_MODE_AUTO;
    if (message->stated_mode != HFV_MODE_AUTO) config.mode = message->stated_mode;
    config.speech_rate_hz = message->speech_rate_hz = hfv_mode_info_of(config.mode)->speech_rate_hz;
    if (!fit_to_sink(&config, settings, arguments, sink, error)) return false;

    hfv_tx *tx;
    const hfv_status status = hfv_tx_create(&config, &tx);
    if (status == HFV_ERR_ARGUMENT && config.iq)
        return hfv_fail_usage(error,
                              "with its dial %+.0f Hz from the centre, the signal does not fit in "
                              "%g samples a second; see --freq, --center and --out-rate",
                              config.dial_offset_hz, config.rate_hz);
    if (status != HFV_OK) return hfv_fail(error, "%s", hfv_status_text(status));
    say_how_to_read(sink, arguments->operands[1], &settings->endpoint);
    const bool sent =
        hfv_message_send(message, tx, !settings->front_end.no_denoise, &sink->failed, error);
    hfv_tx_destroy(tx);
    return sent && hfv_sink_finish(sink, error);
}

static hfv_sink *open_sink(const tx_settings *settings, const char *name, bool live,
                           hfv_error *error) {
    hfv_sink_request request = hfv_sink_request_for(settings->transmitter.rate_hz);
    request.carries = HFV_CARRIES_EITHER;
    request.live = live;
    return hfv_sink_open(name, &settings->endpoint, &request, error);
}

static hfv_exit_status run(void *user, hfv_arguments *arguments, hfv_error *error) {
    tx_settings *settings = user;
    hfv_endpoint_set_inputs(&settings->endpoint, arguments, 1);
    if (!check_options(settings, arguments, error)) return HFV_EXIT_USAGE;
    hfv_message message;
    hfv_sink *sink = NULL;
    if (hfv_message_open(&message, arguments->operands[0], &settings->endpoint, error)) {
        if (message.speech && !settings->front_end.no_level_control)
            message.gain = hfv_speech_gain_for(message.speech, message.name, &settings->endpoint);
        sink = open_sink(settings, arguments->operands[1], message.live, error);
    }
    const bool sent = sink && transmit(settings, arguments, &message, sink, error);
    hfv_sink_close(sink);
    hfv_message_close(&message);
    return hfv_exit_status_of(sent, error);
}

const hfv_command hfv_tx_command = {
    .name = "tx",
    .summary = "turn speech into a STANAG 4197 or neural signal",
    .usage = "[OPTIONS] IN OUT",
    .description =
        "Sends IN as one transmission. IN is speech at any rate, of which the neural mode carries "
        "8 kHz of width and the others 4. For those it may also be a .bits, .lpc10 or .lpc800 "
        "file whose frames are "
        "sent exactly as they are. OUT is audio at 48 kHz, unless its name or the options call "
        "for IQ or another rate.\n"
        "Each may be a file, - for a pipe or audio:NAME for a sound card. With --ptt, OUT may be "
        "soapy:ARGS for an SDR.",
    .example = "hfvoice tx --mode 800 --call N0CALL speech.wav signal.wav\n"
               "hfvoice tx --mode neural --call N0CALL speech.wav signal.wav\n"
               "hfvoice tx --freq 7.177M --center 7.17M speech.wav signal.sigmf-data",
    .groups = groups,
    .min_operands = 2,
    .max_operands = 2,
    .settings_size = sizeof(tx_settings),
    .set_defaults = set_defaults,
    .run = run};
