/* Decodes one recording: an input, or all of them if they are joined. */
#ifndef HFV_APPS_RX_JOB_H
#define HFV_APPS_RX_JOB_H

#include "apps/rx/record.h"
#include "apps/rx/settings.h"

typedef struct {
    const hfv_rx_settings *settings;
    hfv_outlet outlet;          /* Its lane is the recording's number. */
    bool live;                  /* What is heard cannot be had again. */
    const atomic_bool *give_up; /* True once the results can no longer be written. */
    double progress;            /* Its share of the progress bar. */
} hfv_rx_job;

/* `*transmissions` counts those found, even if it then failed. */
bool hfv_rx_job_run(const hfv_rx_job *job, unsigned *transmissions, hfv_error *error);

#endif
