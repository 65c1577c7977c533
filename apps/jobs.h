/* Runs independent jobs on all cores. */
#ifndef HFV_APPS_JOBS_H
#define HFV_APPS_JOBS_H

#include <stddef.h>

enum { HFV_MAX_THREADS = 1024 };

typedef void hfv_job_fn(void *user, size_t index);

/* The cores that this process may run on. */
int hfv_core_count(void);
/* Calls `job` once for each index below `count`, begun in order, on up to `threads` threads (0 for
 * one a core), the caller's among them. Begins no more after Ctrl-C. Returns when all have. */
void hfv_run_jobs(size_t count, int threads, hfv_job_fn *job, void *user);

#endif
