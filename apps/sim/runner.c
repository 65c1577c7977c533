#include "apps/sim/runner.h"

#include "apps/interrupt.h"
#include "apps/jobs.h"
#include "apps/report/messages.h"
#include "apps/report/progress.h"
#include "apps/sim/columns.h"
#include "apps/sim/kept_speech.h"
#include "apps/sim/resume.h"
#include "apps/sim/trial.h"
#include "radio/io/utc.h"

#include <math.h>
#include <stdlib.h>

/* A program that keeps hanging is given up, or it would cost its time-out at every point. */
enum { MOST_SLOW_FAILURES = 3, SLOW_S = 10 };

bool hfv_runner_open(hfv_runner *runner, hfv_error *error) {
    const hfv_sweep *sweep = runner->sweep;
    pthread_mutex_init(&runner->lock, NULL);
    runner->results = calloc(sweep->trial_count, sizeof *runner->results);
    runner->wanted = calloc(sweep->point_count, sizeof *runner->wanted);
    runner->given_up = calloc(sweep->point_count, sizeof *runner->given_up);
    if (!runner->results || !runner->wanted || !runner->given_up)
        return hfv_fail(error, "out of memory");
    const hfv_resume_request request = {sweep, runner->folder, runner->shard, runner->restart};
    if (!hfv_sweep_resume(&runner->log, &request, runner->results, error)) return false;
    runner->resumed = runner->log.description != NULL;
    /* The log does not yet say that a failed trial has been tried again. */
    for (size_t i = 0; i < sweep->trial_count; i++) runner->results[i].failed = false;
    return true;
}

static bool is_due(const hfv_runner *r, size_t trial) {
    const hfv_trial_result *result = &r->results[trial];
    return r->wanted[trial / r->sweep->trials_per_point] &&
           hfv_shard_holds(r->shard, r->results, trial) && !result->failed &&
           (!hfv_trial_is_done(result) ||
            (r->keep_speech && !hfv_kept_speech_exists(r->sweep, r->folder, trial)));
}

size_t hfv_runner_count_due(const hfv_runner *runner) {
    size_t due = 0;
    for (size_t i = 0; i < runner->sweep->trial_count; i++) due += is_due(runner, i);
    return due;
}

/* Each modem's first failure is told in words; a script gets them all. */
static void report_failure(hfv_runner *r, size_t modem, const char *where, const char *cause) {
    const char *name = r->sweep->modems[modem].name;
    if (!r->standings[modem].reported) hfv_print_error("%s, %s: %s", name, where, cause);
    r->standings[modem].reported = true;
    cJSON *event = hfv_json_event("failure");
    hfv_json_add_text(event, "mode", name);
    hfv_json_add_text(event, "where", where);
    hfv_json_add_text(event, "error", cause);
    hfv_report_json(r->report, event);
}

static void report_check(hfv_runner *r, const char *name, const hfv_modem_check *check) {
    const double crest_db = check->power.peak_dbfs - check->power.average_dbfs;
    if (isnan(check->delay_ms))
        hfv_print_warning("%s: with no channel, what rx gives is nothing like the speech; check "
                          "its rates, and that both commands use bare 16-bit mono",
                          name);
    else
        hfv_print_note("%s: %.1f dBFS, crest factor %.1f dB, delay %.0f ms, STOI %.2f with no "
                       "channel",
                       name, check->power.average_dbfs, crest_db, check->delay_ms + 0.0,
                       check->stoi);
    cJSON *event = hfv_json_event("modem");
    hfv_json_add_text(event, "mode", name);
    hfv_json_add_number(event, "signal_dbfs", check->power.average_dbfs, 2);
    hfv_json_add_number(event, "crest_db", crest_db, 2);
    hfv_json_add_number(event, "delay_ms", check->delay_ms, 0);
    hfv_json_add_number(event, "stoi", check->stoi, 4);
    hfv_report_json(r->report, event);
}

static bool has_work(const hfv_runner *r, const hfv_modem *modem) {
    const size_t trials = r->sweep->trials_per_point;
    for (size_t point = 0; point < r->sweep->point_count; point++) {
        if (hfv_sweep_modem_at(r->sweep, point) != modem) continue;
        for (size_t i = point * trials; i < (point + 1) * trials; i++)
            if (is_due(r, i)) return true;
    }
    return false;
}

static void check_modem(void *user, size_t index) {
    hfv_runner *r = user;
    hfv_modem *modem = &r->sweep->modems[index];
    if (!modem->ops->check || r->standings[index].checked || !has_work(r, modem)) return;
    hfv_modem_check check;
    hfv_error error;
    const bool works = modem->ops->check(modem, r->sweep, &check, &error);
    if (hfv_interrupted()) return;
    r->standings[index] = (hfv_modem_standing){.checked = true, .given_up = !works};
    if (works)
        report_check(r, modem->name, &check);
    else
        report_failure(r, index, "with no channel", error.text);
}

/* Under the lock. A trial that was run again only for its speech is in the log already. */
static void record(hfv_runner *r, size_t trial, hfv_trial_result result) {
    hfv_trial_result *kept = &r->results[trial];
    if (r->failed) return;
    if (hfv_trial_is_done(kept)) {
        kept->failed = result.failed;
        return;
    }
    result.move = kept->move;
    r->failed = !hfv_sweep_log_append(&r->log, trial, &result, r->error);
    if (!r->failed) *kept = result;
}

/* Under the lock. */
static void give_up_point(hfv_runner *r, size_t modem, size_t point, bool slow, const char *cause) {
    if (r->given_up[point]) return;
    r->given_up[point] = true;
    hfv_modem_standing *standing = &r->standings[modem];
    standing->slow_failures += slow;
    standing->given_up = standing->slow_failures >= MOST_SLOW_FAILURES;
    char where[HFV_MAX_PHRASE] = "";
    hfv_describe_conditions(r->sweep, point, where);
    report_failure(r, modem, where, cause);
}

static void run_trial(void *user, size_t trial) {
    hfv_runner *r = user;
    const size_t point = trial / r->sweep->trials_per_point;
    const hfv_modem *modem = hfv_sweep_modem_at(r->sweep, point);
    const size_t modem_index = (size_t)(modem - r->sweep->modems);
    if (!is_due(r, trial)) return;
    pthread_mutex_lock(&r->lock);
    const bool hopeless = r->failed || r->given_up[point] || r->standings[modem_index].given_up;
    if (hopeless) record(r, trial, (hfv_trial_result){.failed = true});
    pthread_mutex_unlock(&r->lock);
    if (hopeless) return;

    hfv_trial_result result;
    hfv_sample_buffer heard = {0};
    hfv_error error = {0};
    const double start_s = hfv_steady_seconds();
    const bool run =
        hfv_run_trial(r->sweep, trial, &result, r->keep_speech ? &heard : NULL, &error);
    const bool done = run && hfv_kept_speech_put(r->sweep, r->folder, trial,
                                                 r->keep_speech ? &heard : NULL, &error);
    free(heard.samples);

    pthread_mutex_lock(&r->lock);
    if (done) {
        record(r, trial, result);
    } else if (hfv_interrupted() || r->failed) {
        /* It stays due. */
    } else if (!run && modem->ops->check) {
        give_up_point(r, modem_index, point, hfv_steady_seconds() - start_s > SLOW_S, error.text);
        record(r, trial, (hfv_trial_result){.failed = true});
    } else {
        *r->error = error;
        r->failed = true;
    }
    pthread_mutex_unlock(&r->lock);
    hfv_progress_advance(1);
}

bool hfv_runner_run(hfv_runner *runner, hfv_error *error) {
    runner->error = error;
    hfv_run_jobs(runner->sweep->modem_count, runner->threads, check_modem, runner);
    hfv_progress_begin("sim", (double)hfv_runner_count_due(runner));
    hfv_run_jobs(runner->sweep->trial_count, runner->threads, run_trial, runner);
    hfv_progress_end();
    return !runner->failed;
}

void hfv_runner_close(hfv_runner *runner) {
    hfv_sweep_log_close(&runner->log);
    free(runner->results);
    free(runner->wanted);
    free(runner->given_up);
}
