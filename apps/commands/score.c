/* hfvoice score: how intelligible recordings are, against what was spoken. */
#include "apps/command.h"
#include "apps/interrupt.h"
#include "apps/jobs.h"
#include "apps/options/endpoint_options.h"
#include "apps/report/messages.h"
#include "apps/report/report.h"
#include "apps/sim/recordings.h"
#include "apps/sim/stoi.h"
#include "radio/io/path.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    hfv_report report;
} settings;

typedef struct {
    const char *reference, *degraded;
    hfv_stoi_score score;
    bool scored;
} pair;

static bool load(hfv_sample_buffer *speech, const char *path, hfv_clip *clip, hfv_error *error) {
    double rate_hz;
    if (!hfv_recording_load(speech, path, &rate_hz, error)) return false;
    *clip = (hfv_clip){speech->samples, speech->count, rate_hz};
    if (hfv_is_silent(speech)) return hfv_fail(error, "%s: it is silent", path);
    const double length_s = (double)speech->count / rate_hz;
    return length_s >= HFV_STOI_LEAST_S ||
           hfv_fail(error, "%s: it is too short: %.2f s, where a score needs %g s of speech", path,
                    length_s, HFV_STOI_LEAST_S);
}

static void score_pair(void *pairs, size_t index) {
    pair *p = (pair *)pairs + index;
    hfv_sample_buffer reference = {0}, degraded = {0};
    hfv_error error;
    hfv_clip clips[2] = {0};
    if (load(&reference, p->reference, &clips[0], &error) &&
        load(&degraded, p->degraded, &clips[1], &error)) {
        const hfv_status status = hfv_stoi_as_published(clips[0], clips[1], &p->score);
        p->scored = status == HFV_OK;
        if (status == HFV_ERR_MEMORY) hfv_fail(&error, "%s: out of memory", p->reference);
        if (status == HFV_ERR_ARGUMENT)
            hfv_fail(&error, "%s: it is too short: without its pauses it holds under %g s",
                     p->reference, HFV_STOI_LEAST_S);
    }
    if (!p->scored && !hfv_interrupted()) hfv_print_error("%s", error.text);
    if (p->scored && p->score.estoi < HFV_RELATED_ESTOI)
        hfv_print_warning("%s has next to nothing of %s in it, so the delay is a guess",
                          p->degraded, p->reference);
    free(reference.samples);
    free(degraded.samples);
}

/* The same name, or for want of that the same but for its extension. NULL if there is neither. */
static const char *namesake(const char *path, const hfv_recordings *others) {
    const char *name = hfv_path_base(path), *found = NULL;
    const size_t stem = (size_t)(strrchr(name, '.') - name);
    for (size_t i = 0; i < others->count; i++) {
        const char *other = hfv_path_base(others->paths[i]);
        if (strncmp(name, other, stem) != 0 || strrchr(other, '.') != other + stem) continue;
        if (!found || strcmp(name, other) == 0) found = others->paths[i];
    }
    return found;
}

static bool match(const hfv_recordings lists[2], char *const names[2], pair *pairs,
                  hfv_error *error) {
    if (lists[0].is_folder != lists[1].is_folder)
        return hfv_fail_usage(error, "%s is a folder and %s is not: give two of a kind",
                              names[lists[1].is_folder], names[lists[0].is_folder]);
    size_t unmatched = 0;
    for (size_t i = 0; i < lists[0].count; i++) {
        const char *path = lists[0].paths[i];
        pairs[i] = (pair){.reference = path,
                          .degraded = lists[0].is_folder ? namesake(path, &lists[1]) : names[1]};
        unmatched += !pairs[i].degraded;
        if (!pairs[i].degraded) hfv_print_error("%s has no namesake in %s", path, names[1]);
    }
    for (size_t i = 0; lists[1].is_folder && i < lists[1].count; i++)
        if (!namesake(lists[1].paths[i], &lists[0]))
            hfv_print_warning("%s has no namesake in %s, and is left out", lists[1].paths[i],
                              names[0]);
    return unmatched == 0 || hfv_fail(error, "the folders do not match, so nothing is scored");
}

static cJSON *with_score(cJSON *object, const pair *p) {
    hfv_json_add_text(object, "reference", p->reference);
    hfv_json_add_text(object, "degraded", p->degraded);
    hfv_json_add_number(object, "stoi", p->score.stoi, 4);
    hfv_json_add_number(object, "estoi", p->score.estoi, 4);
    hfv_json_add_number(object, "delay_ms", p->score.delay_ms, 1);
    hfv_json_add_number(object, "level_db", p->score.level_db, 2);
    return object;
}

static void print_line(hfv_report *report, const hfv_stoi_score *score, const char *name) {
    hfv_report_text(report, "STOI %.3f  ESTOI %.3f  delay %4.0f ms  level %+5.1f dB  %s",
                    score->stoi, score->estoi, round(score->delay_ms) + 0.0,
                    round(10 * score->level_db) / 10 + 0.0, name);
}

static bool report_scores(hfv_report *report, const pair *pairs, const hfv_recordings *references,
                          char *const names[2], hfv_error *error) {
    if (hfv_interrupted()) return hfv_fail(error, "stopped before all was scored");
    const size_t count = references->count;
    pair mean = {.reference = names[0], .degraded = names[1]};
    size_t scored = 0;
    for (const pair *p = pairs; p < pairs + count; p++) {
        if (!p->scored) continue;
        print_line(report, &p->score, p->degraded);
        mean.score.stoi += p->score.stoi / (double)count;
        mean.score.estoi += p->score.estoi / (double)count;
        mean.score.delay_ms += p->score.delay_ms / (double)count;
        mean.score.level_db += p->score.level_db / (double)count;
        scored++;
    }
    if (scored < count)
        return references->is_folder &&
               hfv_fail(error, "%zu of %zu could not be scored, so there is no mean",
                        count - scored, count);
    cJSON *event = with_score(hfv_json_event("score"), &mean);
    if (references->is_folder) {
        print_line(report, &mean.score, "(mean)");
        cJSON *files = cJSON_AddArrayToObject(event, "files");
        for (size_t i = 0; files && i < count; i++)
            cJSON_AddItemToArray(files, with_score(cJSON_CreateObject(), &pairs[i]));
    }
    hfv_report_json(report, event);
    return hfv_report_finish(report, error);
}

static bool open_report(hfv_report *report, const hfv_recordings lists[2], hfv_error *error) {
    hfv_endpoint_options options;
    hfv_endpoint_defaults(&options);
    for (size_t side = 0; side < 2; side++) {
        options.inputs = (const char *const *)lists[side].paths;
        options.input_count = lists[side].count;
        if (report->log_path && !hfv_output_spares_inputs(report->log_path, &options, error))
            return false;
    }
    return hfv_report_open(report, false, &options, error);
}

static hfv_exit_status run(void *user, hfv_arguments *arguments, hfv_error *error) {
    hfv_report *report = &((settings *)user)->report;
    char *const *names = arguments->operands;
    hfv_recordings lists[2] = {0};
    bool done = (strcmp(names[0], "-") != 0 || strcmp(names[1], "-") != 0 ||
                 hfv_fail_usage(error, "only one of the two can be standard input")) &&
                hfv_recordings_list(&lists[0], names[0], error) &&
                hfv_recordings_list(&lists[1], names[1], error);
    pair *pairs = calloc(lists[0].count + 1, sizeof *pairs);
    if (done && !pairs) hfv_fail(error, "out of memory");
    done = done && pairs && match(lists, names, pairs, error) && open_report(report, lists, error);
    if (done) hfv_run_jobs(lists[0].count, 0, score_pair, pairs);
    done = done && report_scores(report, pairs, &lists[0], names, error);
    hfv_report_close(report);
    free(pairs);
    hfv_recordings_free(&lists[0]);
    hfv_recordings_free(&lists[1]);
    return hfv_exit_status_of(done, error);
}

static const hfv_option_group groups[] = {
    {"Options", hfv_report_options, offsetof(settings, report)}, {0}};

const hfv_command hfv_score_command = {
    .name = "score",
    .summary = "measure how intelligible recorded speech is",
    .usage = "[OPTIONS] REFERENCE DEGRADED",
    .description =
        "Finds how late DEGRADED is, and gives its STOI and ESTOI against REFERENCE, from 0 to 1. "
        "Speech that is missing counts as silence. The two may have any sample rates.\n"
        "Given two folders, it scores each WAV or FLAC file of the first against its namesake in "
        "the second, and gives the mean.",
    .example = "hfvoice score speech.wav heard.wav\n"
               "hfvoice score --json spoken/ heard/",
    .groups = groups,
    .min_operands = 2,
    .max_operands = 2,
    .settings_size = sizeof(settings),
    .run = run};
