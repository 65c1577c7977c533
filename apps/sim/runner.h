/* Runs a sweep's trials on all cores, and records each in the folder's log. */
#ifndef HFV_APPS_SIM_RUNNER_H
#define HFV_APPS_SIM_RUNNER_H

#include "apps/report/report.h"
#include "apps/sim/sweep.h"
#include "apps/sim/sweep_log.h"

#include <pthread.h>

typedef struct {
    bool checked, given_up, reported;
    int slow_failures;
} hfv_modem_standing;

typedef struct {
    /* The caller's. */
    hfv_sweep *sweep;
    const char *folder;
    hfv_shard shard;
    int threads;
    bool restart, keep_speech;
    hfv_report *report;
    /* From hfv_runner_open(). */
    hfv_trial_result *results;
    bool *wanted; /* The points to run; none at first. */
    hfv_sweep_log log;
    bool resumed;
    /* Under the lock. */
    pthread_mutex_t lock;
    bool *given_up; /* The points at which a modem has failed. */
    hfv_modem_standing standings[HFV_MAX_MODEMS];
    bool failed;
    hfv_error *error;
} hfv_runner;

/* Takes up what the folder holds, and keeps other writers out. Close it even after a failure. */
bool hfv_runner_open(hfv_runner *runner, hfv_error *error);
/* The trials of the wanted points that this shard has still to do. */
size_t hfv_runner_count_due(const hfv_runner *runner);
/* Does those, unless Ctrl-C comes. A failure of another program is reported and marked in its
 * trials, and is no failure of this. */
bool hfv_runner_run(hfv_runner *runner, hfv_error *error);
void hfv_runner_close(hfv_runner *runner);

#endif
