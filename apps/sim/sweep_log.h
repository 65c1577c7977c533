/* The file `sweep.log`, in which a sweep records each trial as it ends, so that it can be resumed
 * or merged. It is text: a line that names the format, the shard, the sweep's description, an empty
 * line, and then a line for each trial with its number and its tallies. */
#ifndef HFV_APPS_SIM_SWEEP_LOG_H
#define HFV_APPS_SIM_SWEEP_LOG_H

#include "apps/sim/tally.h"
#include "radio/error.h"

#include <limits.h>
#include <stdio.h>

#define HFV_SWEEP_LOG_NAME "sweep.log"

/* Shard `number`, from 1, holds every `count`th trial. */
typedef struct {
    size_t number, count;
} hfv_shard;

bool hfv_shard_from_text(const char *text, hfv_shard *shard);

static inline bool hfv_shard_holds(hfv_shard shard, size_t trial) {
    return trial % shard.count == shard.number - 1;
}

typedef struct {
    char path[PATH_MAX];
    FILE *file;
    hfv_shard shard;
    char *description; /* NULL if nothing has been recorded. */
} hfv_sweep_log;

/* Opens the log in `folder` and reads its head. Close it even after a failure. */
bool hfv_sweep_log_open(hfv_sweep_log *log, const char *folder, hfv_error *error);
/* Reads the trials into `results`, passing over a last line that was cut short. */
bool hfv_sweep_log_read(hfv_sweep_log *log, hfv_trial_result *results, size_t trial_count,
                        hfv_error *error);

typedef struct {
    const char *folder, *description;
    hfv_shard shard;
    bool restart; /* Discards what the folder's log holds. */
    hfv_trial_result *results;
    size_t trial_count;
} hfv_sweep_log_request;

/* Begins a log, or reads one of the same sweep and shard, and keeps other writers out. */
bool hfv_sweep_log_resume(hfv_sweep_log *log, const hfv_sweep_log_request *request,
                          hfv_error *error);
/* One thread at a time. */
bool hfv_sweep_log_append(hfv_sweep_log *log, size_t trial, const hfv_trial_result *result,
                          hfv_error *error);
void hfv_sweep_log_close(hfv_sweep_log *log); /* Accepts a zeroed one. */

#endif
