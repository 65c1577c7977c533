/* `hfvoice demo`: a tour that runs the other commands, and shows each as it could be typed. */
#include "apps/command.h"
#include "apps/demo/picture.h"
#include "apps/demo/sentence.h"
#include "apps/demo/station.h"
#include "apps/folder.h"
#include "apps/interrupt.h"
#include "apps/options/endpoint_options.h"
#include "apps/report/report.h"
#include "apps/speech_input.h"
#include "apps/speech_level.h"
#include "dsp/maths.h"
#include "link/modes.h"
#include "radio/endpoint.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *out_dir;
    bool web;
    const char *listen;
    hfv_endpoint_options endpoint;
    hfv_report report;
} demo_settings;

enum { MOST_WORDS = 12 };

typedef struct {
    const char *heading;           /* Or NULL. */
    const char *words[MOST_WORDS]; /* One that ends in .wav or .png names a file in the folder. */
} demo_step;

static const char speech_file[] = "speech.wav", wide_speech_file[] = "speech-wide.wav";
static const char picture_file[] = "demo.png";

static const demo_step tour[] = {
    {"Send the speech in each mode",
     {"tx", "--mode", "2400", "--call", "DEMO", speech_file, "signal-2400.wav"}},
    {NULL, {"tx", "--mode", "800", "--call", "DEMO", speech_file, "signal-800.wav"}},
    {NULL, {"tx", "--mode", "neural", "--call", "DEMO", wide_speech_file, "signal-neural.wav"}},

    {"Mode 2400 in white noise, mistuned by 60 Hz",
     {"channel", "--snr", "8", "--offset", "60", "signal-2400.wav", "noise-2400.wav"}},
    {NULL, {"rx", "noise-2400.wav", "-o", "heard-noise-2400.wav"}},

    {"Mode 800 in noise nearly as strong as the signal",
     {"channel", "--snr", "2", "--offset", "60", "signal-800.wav", "noise-800.wav"}},
    {NULL, {"rx", "noise-800.wav", "-o", "heard-noise-800.wav"}},

    {"Mode 2400 on a poor path: two fading rays, 2 ms apart",
     {"channel", "--snr", "8", "--profile", "poor", "signal-2400.wav", "poor-2400.wav"}},
    {NULL, {"rx", "poor-2400.wav", "-o", "heard-poor-2400.wav"}},

    {"Mode 800 through the same fades",
     {"channel", "--snr", "8", "--profile", "poor", "signal-800.wav", "poor-800.wav"}},
    {NULL, {"rx", "poor-800.wav", "-o", "heard-poor-800.wav", "--plot", "poor-800.png"}},

    {"The neural mode through the same fades",
     {"channel", "--snr", "8", "--profile", "poor", "signal-neural.wav", "poor-neural.wav"}},
    {NULL, {"rx", "poor-neural.wav", "-o", "heard-poor-neural.wav"}}};

static const hfv_demo_panel panels[HFV_DEMO_PANELS] = {
    {"The speech", speech_file},
    {"The signal in mode 800: preamble, then 39 tones", "signal-800.wav"},
    {"After a poor path, at 8 dB SNR", "poor-800.wav"},
    {"Heard in mode 800", "heard-poor-800.wav"},
    {"Heard in mode 2400 on the same path", "heard-poor-2400.wav"},
    {"Heard in the neural mode on the same path", "heard-poor-neural.wav"}};

static bool names_a_file(const char *word) {
    return strstr(word, ".wav") || strstr(word, ".png");
}

static char *in_folder(char path[PATH_MAX], const demo_settings *settings, const char *name) {
    /* Else the commands would take the folder for an option or a device. */
    const bool misleads =
        settings->out_dir[0] == '-' || hfv_endpoint_kind_of(settings->out_dir) != HFV_ENDPOINT_FILE;
    snprintf(path, PATH_MAX, "%s%s/%s", misleads ? "./" : "", settings->out_dir, name);
    return path;
}

static bool spares_the_input(const demo_settings *settings, hfv_error *error) {
    char path[PATH_MAX];
    for (size_t step = 0; step < HFV_COUNT(tour); step++)
        for (const char *const *word = tour[step].words; *word; word++)
            if (names_a_file(*word) && !hfv_output_spares_inputs(in_folder(path, settings, *word),
                                                                 &settings->endpoint, error))
                return false;
    return true;
}

/* `source` is NULL for the built-in sentence. */
static bool write_speech(const demo_settings *settings, hfv_source *source, const char *name,
                         hfv_speech_request request, hfv_error *error) {
    char path[PATH_MAX];
    const hfv_sink_request wanted = hfv_sink_request_for(request.rate_hz);
    hfv_sink *sink =
        hfv_sink_open(in_folder(path, settings, name), &settings->endpoint, &wanted, error);
    if (!sink) return false;
    request.on_speech = hfv_sink_on_samples;
    request.user = sink;
    request.give_up = &sink->failed;
    const bool read = source ? hfv_speech_input_read(source, &request, error)
                             : hfv_demo_sentence_play(hfv_sink_on_samples, sink, error);
    const bool written = read && hfv_sink_finish(sink, error);
    hfv_sink_close(sink);
    return written;
}

/* SPEECH is read again for the neural mode's 16 kHz, unless it is a pipe or a device. */
static bool write_both_widths(const demo_settings *settings, hfv_source *source, hfv_error *error) {
    const hfv_endpoint_options *options = &settings->endpoint;
    const float gain = source ? hfv_speech_gain_for(source, options->inputs[0], options) : 1;
    const hfv_speech_request narrow = {
        .gain = gain, .check_level = true, .rate_hz = HFV_SPEECH_RATE_HZ};
    if (!write_speech(settings, source, speech_file, narrow, error)) return false;
    if (hfv_interrupted()) return true;

    char path[PATH_MAX];
    hfv_endpoint_options plain;
    hfv_endpoint_defaults(&plain);
    const bool rereads = source && source->info.rereadable;
    hfv_source *again =
        rereads ? hfv_speech_input_open(options->inputs[0], options, error)
                : hfv_speech_input_open(in_folder(path, settings, speech_file), &plain, error);
    const hfv_speech_request wide = {.gain = rereads ? gain : 1,
                                     .rate_hz = hfv_mode_info_of(HFV_MODE_NEURAL)->speech_rate_hz};
    const bool written = again && write_speech(settings, again, wide_speech_file, wide, error);
    hfv_source_close(again);
    return written;
}

static bool prepare(const demo_settings *settings, hfv_error *error) {
    const hfv_endpoint_options *options = &settings->endpoint;
    hfv_source *source = NULL;
    if (options->input_count > 0) {
        source = hfv_speech_input_open(options->inputs[0], options, error);
        if (!source) return false;
    }
    const bool ready = spares_the_input(settings, error) &&
                       hfv_make_folder(settings->out_dir, error) &&
                       write_both_widths(settings, source, error);
    hfv_source_close(source);
    return ready;
}

static hfv_exit_status take_step(demo_settings *settings, const demo_step *step) {
    char paths[MOST_WORDS][PATH_MAX], *words[MOST_WORDS], typed[256] = "$ hfvoice";
    int count = 0;
    for (; step->words[count]; count++) {
        const char *word = step->words[count];
        const size_t used = strlen(typed);
        snprintf(typed + used, sizeof typed - used, " %s", word);
        snprintf(paths[count], PATH_MAX, "%s", word);
        words[count] = names_a_file(word) ? in_folder(paths[count], settings, word) : paths[count];
    }
    if (step->heading) {
        hfv_report_text(&settings->report, "%s", "");
        hfv_report_text(&settings->report, "== %s", step->heading);
    }
    hfv_report_text(&settings->report, "%s", typed);
    return hfv_run_command_line(count, words);
}

static bool draw(const demo_settings *settings, hfv_error *error) {
    char paths[HFV_DEMO_PANELS + 1][PATH_MAX];
    hfv_demo_panel placed[HFV_DEMO_PANELS];
    for (size_t i = 0; i < HFV_DEMO_PANELS; i++)
        placed[i] =
            (hfv_demo_panel){panels[i].title, in_folder(paths[i], settings, panels[i].path)};
    hfv_endpoint_options options;
    hfv_endpoint_defaults(&options);
    options.inputs = settings->endpoint.inputs;
    options.input_count = settings->endpoint.input_count;
    return hfv_demo_picture_save(placed, in_folder(paths[HFV_DEMO_PANELS], settings, picture_file),
                                 &options, error);
}

static hfv_exit_status run_station(const demo_settings *settings, const hfv_arguments *arguments,
                                   hfv_error *error) {
    const char *const reason = "does not apply to --web";
    if (!hfv_arguments_refuse(arguments, "out-dir", reason, error) ||
        !hfv_arguments_refuse_among(arguments, hfv_speech_input_options, reason, error))
        return HFV_EXIT_USAGE;
    return hfv_demo_station_run(settings->listen,
                                arguments->operand_count ? arguments->operands[0] : NULL, error);
}

static hfv_exit_status run(void *user, hfv_arguments *arguments, hfv_error *error) {
    demo_settings *settings = user;
    if (settings->web) return run_station(settings, arguments, error);
    if (!hfv_arguments_refuse(arguments, "listen", "needs --web", error)) return HFV_EXIT_USAGE;
    hfv_report *report = &settings->report;
    hfv_endpoint_set_inputs(&settings->endpoint, arguments, arguments->operand_count);
    const char *input_option = hfv_arguments_given_among(arguments, hfv_speech_input_options);
    if (arguments->operand_count == 0 && input_option)
        return hfv_exit_status_of(
            hfv_arguments_refuse(arguments, input_option, "needs SPEECH", error), error);
    if (!prepare(settings, error)) return hfv_exit_status_of(false, error);

    hfv_report_text(report, "The files go in %s.", settings->out_dir);
    for (size_t step = 0; step < HFV_COUNT(tour); step++) {
        if (hfv_interrupted()) return *hfv_killed_flag() ? HFV_EXIT_FAILED : HFV_EXIT_DONE;
        const hfv_exit_status status = take_step(settings, &tour[step]);
        if (status != HFV_EXIT_DONE && status != HFV_EXIT_NO_SIGNAL) return HFV_EXIT_FAILED;
    }
    if (!draw(settings, error)) return hfv_exit_status_of(false, error);
    hfv_report_text(report, "%s", "");
    hfv_report_text(report, "In %s, play speech.wav, then poor-800.wav, then heard-poor-800.wav.",
                    settings->out_dir);
    hfv_report_text(report, "Compare heard-poor-2400.wav and heard-poor-neural.wav.");
    hfv_report_text(report, "%s shows them, and poor-800.png what the receiver saw.", picture_file);
    return hfv_exit_status_of(hfv_report_finish(report, error), error);
}

static void set_defaults(void *user) {
    demo_settings *settings = user;
    settings->out_dir = "hfvoice-demo";
    settings->listen = "0";
    hfv_endpoint_defaults(&settings->endpoint);
}

static const hfv_option own_options[] = {
    {HFV_OPTION("out-dir", "DIR", hfv_parse_text, demo_settings, out_dir,
                "where the files go (hfvoice-demo)")},
    {HFV_OPTION("web", NULL, hfv_parse_on, demo_settings, web,
                "run a station for a browser instead, and print its address")},
    {HFV_OPTION("listen", "[HOST:]PORT", hfv_parse_text, demo_settings, listen,
                "where that station listens (a free port on loopback)")},
    {0}};

static const hfv_option_group groups[] = {
    {"Options", own_options, 0},
    {NULL, hfv_speech_input_options, offsetof(demo_settings, endpoint)},
    {0}};

const hfv_command hfv_demo_command = {
    .name = "demo",
    .summary = "send speech over a simulated HF path, and decode it",
    .usage = "[SPEECH] [--out-dir DIR | --web]",
    .description =
        "Sends SPEECH, or a built-in sentence, in every mode through a poor fading path, and in "
        "2400 and 800 through white noise too. It prints each command that it runs and what the "
        "receiver found, and "
        "leaves the speech, the signals and the results as WAV files, with two pictures. It needs "
        "no radio and no sound card.\n"
        "With --web you speak into a browser, or play SPEECH there, and hear it come back over a "
        "path that you set. That neither reads nor writes your settings.",
    .example = "hfvoice demo\n"
               "hfvoice demo my-voice.wav --out-dir trial\n"
               "hfvoice demo --web",
    .groups = groups,
    .max_operands = 1,
    .settings_size = sizeof(demo_settings),
    .set_defaults = set_defaults,
    .run = run};
