/* `hfvoice rx`: its options, and which of them go together. */
#include "apps/command.h"
#include "apps/jobs.h"
#include "apps/options/device_options.h"
#include "apps/options/endpoint_options.h"
#include "apps/options/signal_options.h"
#include "apps/rx/batch.h"
#include "dsp/maths.h"
#include "link/modes.h"
#include "radio/endpoint.h"

#include <string.h>

static bool parse_search(const hfv_option *option, const char *text, void *field,
                         hfv_error *error) {
    (void)option;
    double ends_hz[2];
    if (!hfv_scan_numbers(text, ':', ends_hz, 2) || ends_hz[0] >= ends_hz[1])
        return hfv_fail_usage(error, "'%s' is not LO:HI, lower first, such as 7.1M:7.2M", text);
    hfv_endpoint_options *options = field;
    options->search_low_hz = ends_hz[0];
    options->search_high_hz = ends_hz[1];
    return true;
}

static bool parse_time(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    double parts[3], time_s = 0;
    size_t count = HFV_COUNT(parts);
    while (count > 0 && !hfv_scan_numbers(text, ':', parts, count)) count--;
    bool valid = count > 0 && !strchr(text, '-');
    for (size_t i = 0; valid && i < count; i++) {
        valid = i == 0 || parts[i] < 60;
        time_s = 60 * time_s + parts[i];
    }
    const double longest_s = 1e9;
    if (!valid || time_s > longest_s)
        return hfv_fail_usage(error, "'%s' is not a time such as 90, 1:30 or 2:01:30.5", text);
    *(double *)field = time_s;
    return true;
}

#define RX_OPTION(name, value_name, parser, field, help)                                           \
    HFV_OPTION(name, value_name, parser, hfv_rx_settings, field, help)

static const hfv_option receiver_options[] = {
    {RX_OPTION("mode", "auto|2400|800", hfv_parse_choice, receiver.mode,
               "take every payload as this mode, whatever it looks like (auto)"),
     .choices = hfv_heard_mode_names},
    {RX_OPTION("phase-map", "A,B,C,D", hfv_parse_phase_map, receiver.phase_map,
               "use only these degrees for dibits 00, 01, 10 and 11; by default 135,45,225,315 is "
               "tried first, and then the other Gray maps")},
    {RX_OPTION("lookahead", "S", hfv_parse_number, receiver.lookahead_s,
               "how long a frame may wait for the signal after it; longer hears deeper (1, or "
               "0.045 from a device or from a pipe to a sound card)"),
     .high = HFV_RX_MAX_LOOKAHEAD_S},
    {RX_OPTION("threads", "N", hfv_parse_int, threads, "files to decode at once (one a core)"),
     .low = 1, .high = HFV_MAX_THREADS},
    {0}};

static const hfv_option stretch_options[] = {
    {RX_OPTION("join", NULL, hfv_parse_on, join,
               "the inputs are the parts of one recording, in order")},
    {RX_OPTION("from", "TIME", parse_time, endpoint.from_s,
               "start this far into each recording, in seconds or as H:MM:SS")},
    {RX_OPTION("to", "TIME", parse_time, endpoint.to_s, "stop this far into it")},
    {0}};

static const hfv_option search_options[] = {
    {RX_OPTION("search", "LO:HI", parse_search, endpoint,
               "the part of an IQ stream to search, on the band or from the stream's centre")},
    {0}};

static const hfv_option file_options[] = {
    {RX_OPTION("out", "OUT", hfv_parse_text, speech_path,
               "write the speech, one transmission after another, to a file, - or audio:NAME"),
     .letter = 'o'},
    {RX_OPTION("out-dir", "DIR", hfv_parse_text, out_dir,
               "write the speech, frames and plot of each transmission, named by time and "
               "frequency")},
    {RX_OPTION("frames", "FILE", hfv_parse_file_name, frames_path,
               "write the decoded frames as a .bits file")},
    {RX_OPTION("soft", "FILE", hfv_parse_file_name, soft_path,
               "write each modem frame's number and log-ratios")},
    {RX_OPTION("plot", "FILE", hfv_parse_text, plot_path,
               "draw the waterfall, constellation, SNR and tuning as .png or .svg")},
    {0}};

static const hfv_option_group groups[] = {
    {"Results", file_options, 0},
    {NULL, hfv_speech_output_options, offsetof(hfv_rx_settings, endpoint)},
    {NULL, hfv_report_options, offsetof(hfv_rx_settings, report)},
    {"Input", hfv_signal_input_options, offsetof(hfv_rx_settings, endpoint)},
    {NULL, stretch_options, 0},
    {"Tuning", hfv_search_tuning_options, offsetof(hfv_rx_settings, endpoint)},
    {NULL, search_options, 0},
    {"Sound cards and SDRs", hfv_card_options, offsetof(hfv_rx_settings, endpoint)},
    {NULL, hfv_sdr_options, offsetof(hfv_rx_settings, endpoint)},
    {"Receiver", receiver_options, 0},
    {0}};

static void set_defaults(void *user) {
    hfv_rx_settings *settings = user;
    hfv_endpoint_defaults(&settings->endpoint);
    hfv_rx_config_init(&settings->receiver, sizeof settings->receiver);
    settings->receiver.waveforms = HFV_WAVEFORM_ALL;
    settings->receiver.lookahead_s = NAN;
}

static bool check_inputs(const hfv_rx_settings *settings, hfv_error *error) {
    const hfv_endpoint_options *options = &settings->endpoint;
    size_t standard_inputs = 0;
    for (size_t i = 0; i < options->input_count; i++) {
        standard_inputs += hfv_endpoint_kind_of(options->inputs[i]) == HFV_ENDPOINT_STANDARD;
        if (hfv_endpoint_is_device(options->inputs[i]) && options->input_count > 1)
            return hfv_fail_usage(
                error, "%s never ends, so it must be the only input (-o names an output)",
                options->inputs[i]);
    }
    if (standard_inputs > 1) return hfv_fail_usage(error, "standard input can be read only once");
    if (options->to_s <= (isnan(options->from_s) ? 0 : options->from_s))
        return hfv_fail_usage(error, "--to must be later than --from");
    if (isfinite(options->dial_hz) && isfinite(options->search_low_hz))
        return hfv_fail_usage(error, "--freq leaves nothing to search: give it or --search");
    return true;
}

static bool check_outputs(const hfv_rx_settings *settings, const hfv_arguments *arguments,
                          hfv_error *error) {
    if (settings->speech_path && settings->out_dir)
        return hfv_fail_usage(error, "give either -o or --out-dir");
    if (settings->speech_path && hfv_endpoint_kind_of(settings->speech_path) == HFV_ENDPOINT_SOAPY)
        return hfv_fail_usage(error, "-o cannot be an SDR: only tx and talk transmit");
    if (!settings->speech_path &&
        !hfv_arguments_refuse(arguments, "out-format", "applies only to -o", error))
        return false;
    if (!settings->speech_path && !settings->out_dir &&
        !hfv_arguments_refuse(arguments, "out-rate", "applies only to -o and --out-dir", error))
        return false;
    if (settings->plot_path && hfv_rx_recording_count(settings) > 1)
        return hfv_fail_usage(error, "--plot draws one recording: use --out-dir for several, or "
                                     "--join if these are parts of one");
    const char *const paths[] = {settings->speech_path, settings->frames_path, settings->soft_path,
                                 settings->plot_path, settings->report.log_path};
    return hfv_endpoint_outputs_differ(paths, HFV_COUNT(paths), error);
}

static hfv_exit_status run(void *user, hfv_arguments *arguments, hfv_error *error) {
    hfv_rx_settings *settings = user;
    hfv_endpoint_set_inputs(&settings->endpoint, arguments, arguments->operand_count);
    settings->receiver.fixed_phase_map = hfv_arguments_given(arguments, "phase-map");
    const char *const endpoints[] = {arguments->operands[0], settings->speech_path};
    if (!hfv_device_options_check(arguments, endpoints, HFV_COUNT(endpoints), error) ||
        !check_inputs(settings, error) || !check_outputs(settings, arguments, error))
        return HFV_EXIT_USAGE;
    return hfv_rx_run_batch(settings, error);
}

const hfv_command hfv_rx_command = {
    .name = "rx",
    .summary = "find and decode transmissions in recordings, or from a radio",
    .usage = "[OPTIONS] IN...",
    .description =
        "Finds every STANAG 4197 transmission in audio or IQ, works out its mode, and reports it. "
        "Most recordings need no options.\n"
        "Every operand is an input: a file, - for standard input, audio:NAME for a sound card or "
        "soapy:ARGS for an SDR. The exit status is 3 if no signal was found.",
    .example = "hfvoice rx recording.wav -o speech.wav --plot page.png\n"
               "hfvoice rx --json --out-dir heard *.wav\n"
               "hfvoice rx soapy:driver=rtlsdr --freq 7.177M -o audio:default",
    .groups = groups,
    .min_operands = 1,
    .max_operands = HFV_ANY_NUMBER,
    .settings_size = sizeof(hfv_rx_settings),
    .set_defaults = set_defaults,
    .run = run};
