#include "tests/bench/freedv/contest.h"

#include "apps/jobs.h"
#include "apps/report/progress.h"
#include "apps/sim/scoring.h"
#include "tests/bench/freedv/peer.h"

#include <err.h>
#include <stdlib.h>

const char *const contender_names[CONTENDER_COUNT] = {"hfvoice 800", "hfvoice 2400", "FreeDV 700D"};

double contest_level_db(const contest *c, size_t point) {
    return c->first_db + c->step_db * (double)point;
}

hfv_trials contest_trials(const contest *c, contender who, size_t point) {
    return hfv_outcome_trials(&(hfv_outcome){&c->sweep, c->results}, who * CONTEST_POINTS + point,
                              HFV_RECEIVER_OURS);
}

static void run_ours(contest *c, size_t index) {
    hfv_error error;
    if (!hfv_run_trial(&c->sweep, index, &c->results[index], &error)) errx(1, "%s", error.text);
    int64_t *of = c->results[index].tallies[HFV_RECEIVER_OURS].of;
    of[HFV_TALLY_LOST] += of[HFV_TALLY_WRONG];
    hfv_progress_advance(1);
}

/* 700D gets the speech, the fading and the noise of mode 800's trials. */
static void run_peer(contest *c) {
    const size_t count = CONTEST_POINTS * c->sweep.trials_per_point;
    for (size_t i = 0; i < count; i++) {
        hfv_trial trial;
        hfv_error error;
        if (!hfv_trial_prepare(&trial, &c->sweep, i, &error)) errx(1, "%s", error.text);
        c->results[CONTENDER_700D * count + i].tallies[HFV_RECEIVER_OURS] =
            peer_score(&trial, c->equal_peak);
        hfv_trial_free(&trial);
        hfv_progress_advance(1);
    }
}

static void run_job(void *user, size_t job) {
    if (job == 0)
        run_peer(user);
    else
        run_ours(user, job - 1);
}

void contest_run(contest *c, const hfv_sweep *shared, int threads) {
    hfv_sweep *sweep = &c->sweep;
    *sweep = *shared;
    sweep->modes = (hfv_number_list){2, {HFV_MODE_800, HFV_MODE_2400}};
    sweep->no_clip = !c->equal_peak;
    sweep->no_baseline = true;
    hfv_number_list *lists = sweep->channel.lists;
    hfv_number_list *levels = &lists[c->equal_peak ? HFV_PARAMETER_PEAK_SNR : HFV_PARAMETER_SNR];
    for (; levels->count < CONTEST_POINTS; levels->count++)
        levels->values[levels->count] = contest_level_db(c, levels->count);
    const hfv_option *profile = &hfv_channel_options[HFV_PARAMETER_PROFILE];
    hfv_error error;
    if (!profile->parse(profile, c->profile, &lists[HFV_PARAMETER_PROFILE], &error) ||
        !hfv_sweep_plan(sweep, &error))
        errx(1, "%s", error.text);

    const size_t trials = sweep->trials_per_point * CONTEST_POINTS * CONTENDER_COUNT;
    if (!(c->results = calloc(trials, sizeof *c->results))) errx(1, "out of memory");
    hfv_progress_begin(c->profile, (double)trials);
    hfv_run_jobs(sweep->trial_count + 1, threads, run_job, c);
    hfv_progress_end();
}
