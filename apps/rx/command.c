/* `hfvoice rx`: its options. */
#include "apps/command.h"
#include "apps/jobs.h"
#include "apps/options/device_options.h"
#include "apps/options/endpoint_options.h"
#include "apps/options/reading_option.h"
#include "apps/options/rig_options.h"
#include "apps/options/signal_options.h"
#include "apps/rx/batch.h"
#include "apps/rx/inputs.h"
#include "dsp/maths.h"
#include "link/modes.h"
#include "radio/endpoint.h"
#include "radio/ptt/rig.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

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

static bool parse_size(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    static const char prefixes[] = "KMGT";
    char *unit;
    const double number = strtod(text, &unit);
    const bool plain = unit > text && unit == text + strspn(text, "0123456789.");
    unit += *unit == ' ';
    const char *prefix = *unit ? strchr(prefixes, toupper((unsigned char)*unit)) : NULL;
    if (prefix) unit++;
    const bool binary = prefix && strcasecmp(unit, "iB") == 0;
    if (!plain || !(binary || !*unit || strcasecmp(unit, "B") == 0))
        return hfv_fail_usage(error, "'%s' is not a size such as 500M, 2G or 1.5GiB", text);
    *(double *)field =
        number * pow(binary ? 1024 : 1000, prefix ? (double)(prefix - prefixes + 1) : 0);
    return true;
}

#define RX_OPTION(name, value_name, parser, field, help)                                           \
    HFV_OPTION(name, value_name, parser, hfv_rx_settings, field, help)

static const hfv_option receiver_options[] = {
    {RX_OPTION("mode", "auto|2400|800|neural", hfv_parse_choice, receiver.mode,
               "take every payload as this mode, whatever it looks like (auto)"),
     .choices = hfv_heard_mode_names},
    {RX_OPTION("phase-map", "A,B,C,D", hfv_parse_phase_map, receiver.phase_map,
               "use only these degrees for dibits 00, 01, 10 and 11; by default 135,45,225,315 is "
               "tried first, and then the other Gray maps")},
    {RX_OPTION("reading", "NAME,...", hfv_parse_reading, receiver.reading,
               "use only this reading of the standard, such as golay-parity-last or standard; by "
               "default ours is tried first, and on a good signal the others")},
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

static const hfv_option unattended_options[] = {
    {RX_OPTION("reconnect", NULL, hfv_parse_on, endpoint.reconnect,
               "reopen a live source that is lost or stalls, with a growing pause")},
    {RX_OPTION("stall", "S", hfv_parse_number, endpoint.stall_s,
               "end the transmissions of a live source or pipe that gives nothing for this long (3 "
               "with --reconnect, else never)"),
     .low = 0.1, .high = 86400},
    {0}};

static const hfv_option search_options[] = {
    {RX_OPTION("search", "LO:HI", parse_search, endpoint,
               "the part of an IQ stream to search, on the band or from the stream's centre")},
    {RX_OPTION(
         "scan", "LIST", hfv_parse_number_list, scan,
         "dials to visit in turn, on an SDR or through --rig, staying while there is a signal; "
         "such as 6.712M,8.992M or 7.17M:7.18M:2k"),
     .low = 10e3, .high = 1e10},
    {RX_OPTION("dwell", "S", hfv_parse_number, dwell_s, "how long to listen on each for one (2)"),
     .low = 0.5, .high = 86400},
    {0}};

static const hfv_option file_options[] = {
    {RX_OPTION("out", "OUT", hfv_parse_text, speech_path,
               "write the speech, one transmission after another, to a file, - or audio:NAME"),
     .letter = 'o'},
    {RX_OPTION("out-dir", "DIR", hfv_parse_text, out_dir,
               "keep an archive: the speech, frames, plot and signal of each transmission, named "
               "by time and frequency, with index.csv and index.html")},
    {RX_OPTION(
        "keep", "SIZE", parse_size, keep_bytes,
        "the most that the archive's signals/ may hold, such as 2G; the oldest are dropped")},
    {RX_OPTION("resume", NULL, hfv_parse_on, resume,
               "skip recordings that the archive already holds")},
    {RX_OPTION("on-end", "COMMAND", hfv_parse_text, on_end,
               "run this through the shell for each transmission, with the end event on its "
               "standard input")},
    {RX_OPTION("frames", "FILE", hfv_parse_file_name, frames_path,
               "write the decoded frames as a .bits file")},
    {RX_OPTION("soft", "FILE", hfv_parse_file_name, soft_path,
               "write each modem frame's number and log-ratios")},
    {RX_OPTION("dibits", "FILE", hfv_parse_file_name, dibits_path,
               "write each frame's dibits, tone by tone, before any decoding")},
    {RX_OPTION("plot", "FILE", hfv_parse_text, plot_path,
               "draw the waterfall, constellation, SNR and tuning as .png, .svg or .pdf")},
    {0}};

static const hfv_option_group groups[] = {
    {"Results", file_options, 0},
    {NULL, hfv_speech_output_options, offsetof(hfv_rx_settings, endpoint)},
    {NULL, hfv_report_options, offsetof(hfv_rx_settings, report)},
    {"Input", hfv_signal_input_options, offsetof(hfv_rx_settings, endpoint)},
    {NULL, stretch_options, 0},
    {NULL, unattended_options, 0},
    {"Tuning", hfv_search_tuning_options, offsetof(hfv_rx_settings, endpoint)},
    {NULL, search_options, 0},
    {NULL, hfv_rig_options, offsetof(hfv_rx_settings, endpoint)},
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
    settings->receiver.speech_rate_hz = 0; /* Each mode's own. */
    settings->keep_bytes = INFINITY;
    settings->dwell_s = 2;
}

static hfv_exit_status check_and_run(hfv_rx_settings *settings, const hfv_arguments *arguments,
                                     hfv_error *error) {
    settings->receiver.fixed_phase_map = hfv_arguments_given(arguments, "phase-map");
    settings->receiver.fixed_reading = hfv_arguments_given(arguments, "reading");
    if (!hfv_rx_settings_check(settings, arguments, error)) return HFV_EXIT_USAGE;
    if (settings->scan.count > 0) settings->endpoint.dial_hz = settings->scan.values[0];
    /* It forks, so it comes before any thread or output. */
    if (hfv_rig_is_named(&settings->endpoint.devices.ptt)) {
        settings->rig = hfv_rig_open(&settings->endpoint.devices.ptt, NULL, error);
        if (!settings->rig) return hfv_exit_status_of(false, error);
    }
    const hfv_exit_status status = hfv_rx_run_batch(settings, error);
    hfv_rig_close(settings->rig);
    return status;
}

static hfv_exit_status run(void *user, hfv_arguments *arguments, hfv_error *error) {
    hfv_rx_settings *settings = user;
    hfv_endpoint_set_inputs(&settings->endpoint, arguments, arguments->operand_count);
    hfv_rx_inputs inputs;
    hfv_exit_status status = HFV_EXIT_FAILED;
    if (hfv_rx_inputs_list(&inputs, &settings->endpoint, settings->out_dir, error)) {
        hfv_endpoint_name_inputs(&settings->endpoint, (const char *const *)inputs.names,
                                 inputs.count);
        status = check_and_run(settings, arguments, error);
    }
    hfv_rx_inputs_release(&inputs);
    return status;
}

const hfv_command hfv_rx_command = {
    .name = "rx",
    .summary = "find and decode transmissions in recordings, or from a radio",
    .usage = "[OPTIONS] IN...",
    .description =
        "Finds every transmission in audio or IQ, works out its mode, and reports it. "
        "Most recordings need no options.\n"
        "Every operand is an input: a file, a folder of them, - for standard input, audio:NAME for "
        "a sound card, "
        "soapy:ARGS or rtl_tcp:HOST:PORT for an SDR, or udp:PORT for the audio of gqrx or SDR++. "
        "The exit status is 3 if no signal was found.",
    .example =
        "hfvoice rx recording.wav -o speech.wav --plot page.png\n"
        "hfvoice rx --resume --out-dir heard recordings/\n"
        "hfvoice rx soapy:driver=rtlsdr --freq 7.177M -o audio:default\n"
        "hfvoice rx rtl_tcp:pi:1234 --scan 6.712M,8.992M --reconnect --out-dir heard --keep 2G",
    .groups = groups,
    .min_operands = 1,
    .max_operands = HFV_ANY_NUMBER,
    .settings_size = sizeof(hfv_rx_settings),
    .set_defaults = set_defaults,
    .run = run};
