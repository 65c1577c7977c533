#include "apps/sim/kept_speech.h"

#include "apps/folder.h"
#include "apps/sim/checksum.h"
#include "radio/endpoint.h"
#include "radio/io/output_file.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define HEARD "heard"
static const char sent_name[] = "sent";

typedef struct {
    char text[4 * sizeof(hfv_value_text)];
} point_name;

typedef struct {
    char text[PATH_MAX + sizeof(point_name) + 64];
} long_path;

/* It stays the same when a sweep is refined, and needs no quoting in a URL. */
static point_name name_of(const hfv_sweep *sweep, size_t index) {
    const hfv_sweep_point point = hfv_sweep_point_at(sweep, index);
    char values[HFV_AXIS_COUNT * sizeof(hfv_value_text) + 1] = "";
    for (size_t axis = 0, used = 0; axis < HFV_AXIS_COUNT; axis++)
        used += (size_t)snprintf(values + used, sizeof values - used, "%s,",
                                 hfv_sweep_point_text(sweep, &point, axis).text);
    point_name name;
    snprintf(name.text, sizeof name.text, "%s_%s_%s_%08" PRIx32, point.modem->name,
             hfv_sweep_point_text(sweep, &point, HFV_AXIS_PROFILE).text,
             hfv_sweep_point_text(sweep, &point, hfv_sweep_noise_axis(sweep)).text,
             (uint32_t)hfv_text_checksum(values));
    for (char *letter = name.text; *letter; letter++)
        if (!isalnum((unsigned char)*letter) && !strchr("._-", *letter)) *letter = '-';
    return name;
}

static long_path file_of(const char *folder, const char *name, size_t place) {
    long_path path;
    snprintf(path.text, sizeof path.text, "%s/" HEARD "/%s/%zu.wav", folder, name, place + 1);
    return path;
}

static long_path file_of_trial(const hfv_sweep *sweep, const char *folder, size_t trial) {
    return file_of(folder, name_of(sweep, trial / sweep->trials_per_point).text,
                   trial % sweep->trials_per_point);
}

bool hfv_kept_speech_spares_inputs(const char *folder, const hfv_endpoint_options *options,
                                   hfv_error *error) {
    long_path heard;
    char real_heard[PATH_MAX], real_input[PATH_MAX];
    snprintf(heard.text, sizeof heard.text, "%s/" HEARD, folder);
    if (!realpath(heard.text, real_heard)) return true;
    const size_t length = strlen(real_heard);
    for (size_t i = 0; i < options->input_count; i++)
        if (realpath(options->inputs[i], real_input) &&
            strncmp(real_input, real_heard, length) == 0 && real_input[length] == '/')
            return hfv_fail_usage(error, "%s lies in %s, where the sweep keeps its own speech",
                                  options->inputs[i], heard.text);
    return true;
}

bool hfv_kept_speech_exists(const hfv_sweep *sweep, const char *folder, size_t trial) {
    return access(file_of_trial(sweep, folder, trial).text, F_OK) == 0;
}

static bool save_wav(long_path path, const hfv_sample_buffer *speech, double rate_hz,
                     hfv_error *error) {
    char *slash = strrchr(path.text, '/');
    *slash = '\0';
    if (!hfv_make_folder(path.text, error)) return false;
    *slash = '/';
    hfv_endpoint_options options;
    hfv_endpoint_options_init(&options);
    const hfv_sink_request request = hfv_sink_request_for(rate_hz);
    hfv_sink *sink = hfv_sink_open(path.text, &options, &request, error);
    if (sink) hfv_sink_write(sink, speech->samples, speech->count);
    const bool saved = sink && hfv_sink_finish(sink, error);
    hfv_sink_close(sink);
    return saved;
}

bool hfv_kept_speech_put(const hfv_sweep *sweep, const char *folder, size_t trial,
                         const hfv_sample_buffer *heard, hfv_error *error) {
    if (!sweep->speech_path) return true;
    const long_path path = file_of_trial(sweep, folder, trial);
    if (!heard) unlink(path.text);
    const hfv_modem *modem = hfv_sweep_modem_at(sweep, trial / sweep->trials_per_point);
    return !heard || save_wav(path, heard, modem->speech_rate_hz, error);
}

/* As the modem that takes the widest speech had it. */
static bool save_sent(const hfv_sweep *sweep, const char *folder, hfv_error *error) {
    const hfv_modem *widest = sweep->modems;
    for (const hfv_modem *modem = widest; modem < sweep->modems + sweep->modem_count; modem++)
        if (modem->speech_rate_hz > widest->speech_rate_hz) widest = modem;
    bool saved = true;
    for (size_t place = 0; saved && place < sweep->trials_per_point; place++) {
        hfv_sample_buffer speech = {0};
        saved = hfv_sweep_speech(sweep, hfv_sweep_span(sweep, widest->frame_s, place),
                                 widest->speech_rate_hz, &speech)
                    ? save_wav(file_of(folder, sent_name, place), &speech, widest->speech_rate_hz,
                               error)
                    : hfv_fail(error, "out of memory");
        free(speech.samples);
    }
    return saved;
}

static const char page_head[] =
    "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n"
    "<meta name=viewport content='width=device-width'>\n"
    "<title>hfvoice sim: what was heard</title>\n"
    "<style>\n"
    ":root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }\n"
    "body { margin: 2rem } table { border-collapse: collapse; margin-top: 1rem }\n"
    "th, td { padding: .4rem .7rem; text-align: left; border-bottom: 1px solid #8884 }\n"
    "thead th { position: sticky; top: 0; z-index: 1; background: Canvas }\n"
    "tbody th { font-weight: normal } small { display: block; opacity: .7 }\n"
    "audio { width: 13rem; height: 2rem; vertical-align: middle } input { width: 4rem }\n"
    "</style>\n"
    "<h1>What was heard</h1>\n"
    "<p>Each row had the same speech, fading and noise. Start another clip while one plays, and it "
    "takes over at the same word. The scores are those of all the transmissions together.</p>\n";

static const char page_script[] =
    "<script>\n"
    "const clips = [...document.querySelectorAll('audio')];\n"
    "const number = document.querySelector('input');\n"
    "function choose() {\n"
    "  if (!number.reportValidity()) return;\n"
    "  for (const clip of clips) clip.src = clip.src.replace(/\\d+(?=\\.wav$)/, +number.value);\n"
    "}\n"
    "number.onchange = choose;\n"
    "for (const clip of clips)\n"
    "  clip.onplay = () => {\n"
    "    const other = clips.find((c) => c !== clip && !c.paused);\n"
    "    if (other) clip.currentTime = other.currentTime;\n"
    "    other?.pause();\n"
    "  };\n"
    "</script>\n";

static void write_player(hfv_output_file *page, const char *name, const char *modem,
                         const char *conditions) {
    hfv_output_file_printf(
        page, "<audio controls preload=none aria-label='%s, %s' src='" HEARD "/%s/1.wav'></audio>",
        modem, conditions, name);
}

/* No text here needs escaping: a modem's name is plain, and the rest is our own. */
static void write_row(hfv_output_file *page, const hfv_outcome *outcome, size_t first) {
    const hfv_sweep *sweep = outcome->sweep;
    const size_t stride = sweep->point_count / sweep->modem_axis.count;
    bool shown = false;
    for (size_t i = first; i < sweep->point_count; i += stride)
        shown = shown || hfv_outcome_shows(outcome, i);
    if (!shown) return;
    char conditions[HFV_MAX_PHRASE] = "";
    hfv_describe_conditions(sweep, first, conditions);
    hfv_output_file_printf(page, "<tr><th scope=row>%s\n", conditions);
    for (size_t i = first; i < sweep->point_count; i += stride) {
        const hfv_trials trials = hfv_outcome_trials(outcome, i, HFV_RECEIVER_OURS);
        const double stoi = hfv_measure_estimate(&trials, HFV_MEASURE_STOI).value;
        hfv_output_file_printf(page, "<td>%s", trials.results->failed ? "failed" : "");
        if (!hfv_outcome_shows(outcome, i) || !hfv_trial_is_done(trials.results)) continue;
        write_player(page, name_of(sweep, i).text, hfv_sweep_modem_at(sweep, i)->name, conditions);
        if (!isnan(stoi)) hfv_output_file_printf(page, "<small>STOI %.2f</small>\n", stoi);
    }
}

bool hfv_listening_page_save(const hfv_outcome *outcome, const char *folder,
                             const hfv_endpoint_options *options, hfv_error *error) {
    const hfv_sweep *sweep = outcome->sweep;
    const size_t rows = sweep->point_count / sweep->modem_axis.count;
    long_path path;
    snprintf(path.text, sizeof path.text, "%s/" HFV_LISTENING_PAGE_NAME, folder);
    if (!save_sent(sweep, folder, error)) return false;
    hfv_output_file *page = hfv_output_file_open(path.text, options, HFV_OUTPUT_WHOLE, error);
    if (!page) return false;
    hfv_output_file_printf(page,
                           "%s<p><label>Transmission <input type=number required autocomplete=off "
                           "value=1 min=1 max=%zu> of %zu</label>, as it was sent:\n",
                           page_head, sweep->trials_per_point, sweep->trials_per_point);
    write_player(page, sent_name, "the speech", "as it was sent");
    hfv_output_file_printf(page, "</p>\n<table>\n<thead><tr><th>Conditions");
    for (size_t i = 0; i < sweep->point_count; i += rows)
        hfv_output_file_printf(page, "<th>%s", hfv_sweep_modem_at(sweep, i)->name);
    hfv_output_file_printf(page, "\n<tbody>\n");
    for (size_t row = 0; row < rows; row++) write_row(page, outcome, row);
    hfv_output_file_printf(page, "</table>\n%s", page_script);
    const bool saved = hfv_output_file_commit(page, error);
    hfv_output_file_close(page);
    return saved;
}
