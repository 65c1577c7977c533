/* What the command line of `rx` asks for. */
#ifndef HFV_APPS_RX_SETTINGS_H
#define HFV_APPS_RX_SETTINGS_H

#include "apps/report/report.h"

#include <hfvoice/receiver.h>

typedef struct {
    hfv_endpoint_options endpoint; /* Its `inputs` are the operands. */
    hfv_rx_config receiver;        /* Its `lookahead_s` is NaN unless given. */
    hfv_report report;
    const char *speech_path, *frames_path, *soft_path, *plot_path, *out_dir; /* Or NULL. */
    bool join;
    int threads;
} hfv_rx_settings;

/* Each input is a recording, unless they are joined into one. */
static inline size_t hfv_rx_recording_count(const hfv_rx_settings *settings) {
    return settings->join ? 1 : settings->endpoint.input_count;
}

/* Whether this is a job on files that has been killed. */
static inline bool hfv_rx_abandoned(const hfv_rx_settings *settings) {
    return settings->endpoint.abandon && atomic_load(settings->endpoint.abandon);
}

#endif
