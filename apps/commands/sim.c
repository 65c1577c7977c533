/* hfvoice sim: runs the transmitter, the channel and the receiver over a grid of conditions. */
#include "apps/command.h"
#include "apps/folder.h"
#include "apps/interrupt.h"
#include "apps/jobs.h"
#include "apps/report/messages.h"
#include "apps/report/progress.h"
#include "apps/sim/description.h"
#include "apps/sim/results.h"
#include "apps/sim/scoring.h"
#include "apps/sim/sweep_log.h"

#include <pthread.h>
#include <stdlib.h>

typedef struct {
    hfv_sweep sweep;
    const char *out_dir;
    hfv_shard shard;
    int threads;
    bool restart;
    hfv_report report;
} settings;

typedef struct {
    settings *settings;
    const char *inputs[2];
    hfv_endpoint_options outputs;
    hfv_trial_result *results;
    pthread_mutex_t lock; /* Over the log and the error. */
    hfv_sweep_log log;
    hfv_error *error;
    atomic_bool failed;
} job;

static bool parse_shard(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    return hfv_shard_from_text(text, field) ||
           hfv_fail_usage(error, "'%s' is not I/N with I from 1 to N, such as 2/8", text);
}

static const hfv_option run_options[] = {
    {HFV_OPTION("out-dir", "DIR", hfv_parse_text, settings, out_dir,
                "where the results, the plots and the sweep's log go; required")},
    {HFV_OPTION("shard", "I/N", parse_shard, settings, shard,
                "does only part I, from 1, of N; sim merge joins the parts")},
    {HFV_OPTION("threads", "N", hfv_parse_int, settings, threads, "one for each core by default"),
     .low = 1, .high = HFV_MAX_THREADS},
    {HFV_OPTION("restart", NULL, hfv_parse_on, settings, restart,
                "discards the sweep that DIR holds, rather than resuming it")},
    {0}};

static void set_defaults(void *user) {
    settings *s = user;
    hfv_sweep_set_defaults(&s->sweep);
    s->shard = (hfv_shard){1, 1};
}

static bool is_due(const job *j, size_t trial) {
    return hfv_shard_holds(j->settings->shard, trial) && !hfv_trial_is_done(&j->results[trial]);
}

static size_t count_due(const job *j) {
    size_t due = 0;
    for (size_t i = 0; i < j->settings->sweep.trial_count; i++) due += is_due(j, i);
    return due;
}

static void run_trial(void *user, size_t trial) {
    job *j = user;
    if (j->failed || !is_due(j, trial)) return;
    hfv_trial_result result;
    hfv_error error = {0};
    bool done = hfv_run_trial(&j->settings->sweep, trial, &result, &error);
    pthread_mutex_lock(&j->lock);
    if (!j->failed) {
        done = done && hfv_sweep_log_append(&j->log, trial, &result, &error);
        if (done) j->results[trial] = result;
        if (!done) *j->error = error;
        j->failed = !done;
    }
    pthread_mutex_unlock(&j->lock);
    hfv_progress_advance(1);
}

static bool resume(job *j, hfv_error *error) {
    const settings *s = j->settings;
    char *description = hfv_sweep_describe(&s->sweep);
    j->results = calloc(s->sweep.trial_count, sizeof *j->results);
    const hfv_sweep_log_request request = {.folder = s->out_dir,
                                           .description = description,
                                           .shard = s->shard,
                                           .restart = s->restart,
                                           .results = j->results,
                                           .trial_count = s->sweep.trial_count};
    const bool resumed = description && j->results ? hfv_sweep_log_resume(&j->log, &request, error)
                                                   : hfv_fail(error, "out of memory");
    free(description);
    return resumed;
}

static bool prepare(job *j, hfv_error *error) {
    settings *s = j->settings;
    hfv_endpoint_options_init(&j->outputs);
    j->outputs.inputs = j->inputs;
    if (s->sweep.speech_path) j->inputs[j->outputs.input_count++] = s->sweep.speech_path;
    if (s->sweep.channel.interference_path)
        j->inputs[j->outputs.input_count++] = s->sweep.channel.interference_path;
    if (!s->out_dir) return hfv_fail_usage(error, "say where the results go with --out-dir DIR");
    if (!hfv_sweep_plan(&s->sweep, error) || !hfv_sweep_load(&s->sweep, error)) return false;
    if (hfv_interrupted()) return hfv_fail(error, "stopped before the sweep began");
    return hfv_make_folder(s->out_dir, error) &&
           hfv_results_spare_log(s->out_dir, &s->report, error) &&
           hfv_report_open(&s->report, false, &j->outputs, error) && resume(j, error);
}

static bool sweep(job *j, hfv_error *error) {
    settings *s = j->settings;
    const size_t due = count_due(j);
    if (j->log.description)
        hfv_print_note("%s: resuming, with %zu transmissions to go", s->out_dir, due);
    hfv_progress_begin("sim", (double)due);
    hfv_run_jobs(s->sweep.trial_count, s->threads, run_trial, j);
    hfv_progress_end();
    if (j->failed) return false;

    const hfv_outcome outcome = {&s->sweep, j->results};
    if (!hfv_results_save(&outcome, s->out_dir, &j->outputs, error)) return false;
    if (s->shard.count == 1) hfv_results_report(&outcome, &s->report);
    if (count_due(j) > 0)
        return hfv_fail(error, "stopped with %zu transmissions to go; %s", count_due(j),
                        s->restart ? "run it without --restart to resume"
                                   : "run it again to resume");
    if (s->shard.count > 1)
        hfv_report_text(&s->report, "shard %zu/%zu is done", s->shard.number, s->shard.count);
    return hfv_report_finish(&s->report, error);
}

static hfv_exit_status run(void *user, hfv_arguments *arguments, hfv_error *error) {
    (void)arguments;
    settings *s = user;
    job j = {.settings = s, .lock = PTHREAD_MUTEX_INITIALIZER, .error = error};
    const bool done = prepare(&j, error) && sweep(&j, error);
    hfv_sweep_log_close(&j.log);
    hfv_report_close(&s->report);
    hfv_sweep_unload(&s->sweep);
    free(j.results);
    return hfv_exit_status_of(done, error);
}

static const hfv_option_group groups[] = {
    {"Sweep", hfv_sweep_options, offsetof(settings, sweep)},
    {"Channel", hfv_channel_options, offsetof(settings, sweep.channel)},
    {"Running", run_options, 0},
    {NULL, hfv_report_options, offsetof(settings, report)},
    {0}};

const hfv_command hfv_sim_command = {
    .name = "sim",
    .summary = "measure the modem over a grid of simulated channels",
    .usage = "[OPTIONS] --out-dir DIR",
    .description =
        "Runs the real transmitter, the channel and the real receiver at every combination of the "
        "values given, beside a textbook receiver. --mode and --profile take lists; --lookahead "
        "and the channel's numbers take lists such as 0,3,6 and ranges FROM:TO:STEP.\n"
        "DIR gets results.csv, baseline.csv and plots. Threads, shards and their order change no "
        "figure, and the same command resumes a sweep that was stopped.",
    .example =
        "hfvoice sim --mode 2400,800 --profile awgn,poor --snr -2:14:2 --out-dir sweep\n"
        "hfvoice sim --mode 800 --snr 10 --spread 1:10:1 --speech talk.wav --out-dir doppler",
    .groups = groups,
    .settings_size = sizeof(settings),
    .set_defaults = set_defaults,
    .run = run};
