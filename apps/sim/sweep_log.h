/* The file `sweep.log`, in which a sweep records each trial as it ends, so that it can be resumed
 * or merged. It is text: a line that names the format, the shard, the sweep's description, an empty
 * line, and then a line for each trial with its number and its tallies.
 * In place of those, ! says that its modem failed, and + or - that it moved into or out of the
 * shard. */
#ifndef HFV_APPS_SIM_SWEEP_LOG_H
#define HFV_APPS_SIM_SWEEP_LOG_H

#include "apps/sim/tally.h"
#include "radio/error.h"

#include <limits.h>
#include <stdio.h>

#define HFV_SWEEP_LOG_NAME "sweep.log"

/* Shard `number`, from 1, holds every `count`th trial, but for those that were moved. */
typedef struct {
    size_t number, count;
} hfv_shard;

bool hfv_shard_from_text(const char *text, hfv_shard *shard);

static inline bool hfv_shard_holds(hfv_shard shard, const hfv_trial_result *results, size_t trial) {
    const hfv_trial_move move = results[trial].move;
    return move == HFV_TRIAL_UNMOVED ? trial % shard.count == shard.number - 1
                                     : move == HFV_TRIAL_MOVED_IN;
}

typedef struct {
    char path[PATH_MAX];
    FILE *file;
    FILE *replaced; /* Kept for its lock, which a rival that opened it just now must meet. */
    hfv_shard shard;
    char *description; /* NULL if nothing has been recorded. */
} hfv_sweep_log;

/* Opens the log in `folder` and reads its head. Close it even after a failure. */
bool hfv_sweep_log_open(hfv_sweep_log *log, const char *folder, hfv_error *error);
/* Reads the trials into `results`, passing over a last line that was cut short. */
bool hfv_sweep_log_read(hfv_sweep_log *log, hfv_trial_result *results, size_t trial_count,
                        hfv_error *error);

/* Opens or makes it for writing, and keeps other writers out. Close it even after a failure. */
bool hfv_sweep_log_lock(hfv_sweep_log *log, const char *folder, hfv_error *error);
bool hfv_sweep_log_read_head(hfv_sweep_log *log, hfv_error *error);
/* Either of these two readies it to be added to: after the last trial that was read, or after a new
 * head and `results`, which take its place whole or not at all. */
bool hfv_sweep_log_carry_on(hfv_sweep_log *log, hfv_error *error);
bool hfv_sweep_log_rewrite(hfv_sweep_log *log, hfv_shard shard, const char *description,
                           const hfv_trial_result *results, size_t trial_count, hfv_error *error);
/* One thread at a time. */
bool hfv_sweep_log_append(hfv_sweep_log *log, size_t trial, const hfv_trial_result *result,
                          hfv_error *error);
void hfv_sweep_log_close(hfv_sweep_log *log); /* Accepts a zeroed one. */

#endif
