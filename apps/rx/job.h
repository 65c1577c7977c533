/* Decodes one recording: an input, or all of them if they are joined. */
#ifndef HFV_APPS_RX_JOB_H
#define HFV_APPS_RX_JOB_H

#include "apps/rx/origin.h"

typedef struct {
    const hfv_rx_settings *settings;
    hfv_rx_origin origin;
    const atomic_bool *give_up; /* True once the results can no longer be written. */
    double progress;            /* Its share of the progress bar. */
} hfv_rx_job;

/* `*transmissions` counts those found, even if it then failed. */
bool hfv_rx_job_run(const hfv_rx_job *job, unsigned *transmissions, hfv_error *error);

#endif
