/* Takes up the sweep that a folder holds: the same one, or one that this sweep refines. */
#ifndef HFV_APPS_SIM_RESUME_H
#define HFV_APPS_SIM_RESUME_H

#include "apps/sim/sweep.h"
#include "apps/sim/sweep_log.h"

typedef struct {
    const hfv_sweep *sweep;
    const char *folder;
    hfv_shard shard;
    bool restart; /* Discards what the folder's log holds. */
} hfv_resume_request;

/* Fills the zeroed `results` with every trial of the log that a fresh run would repeat exactly, and
 * leaves the log ready to be added to. Refuses a sweep that leaves out points of the folder's. The
 * log's `description` is NULL if nothing was taken up. Close it even after a failure. */
bool hfv_sweep_resume(hfv_sweep_log *log, const hfv_resume_request *request,
                      hfv_trial_result *results, hfv_error *error);

#endif
