/* What the command line of `rx` asks for. */
#ifndef HFV_APPS_RX_SETTINGS_H
#define HFV_APPS_RX_SETTINGS_H

#include "apps/options/arguments.h"
#include "apps/report/report.h"
#include "link/modes.h"

#include <hfvoice/receiver.h>

typedef struct {
    hfv_endpoint_options endpoint; /* Its `inputs` are the recordings, with no folders. */
    hfv_rx_config receiver;        /* Its `lookahead_s` is NaN unless given. */
    hfv_report report;
    const char *speech_path, *frames_path, *soft_path, *dibits_path, *plot_path,
        *out_dir;       /* Or NULL. */
    const char *on_end; /* Likewise. */
    double keep_bytes;  /* Infinite unless given. */
    bool join, resume;
    int threads;
    hfv_number_list scan; /* The first is also the endpoint's dial. */
    double dwell_s;
    struct hfv_rig *rig; /* Open if --rig names one, and otherwise NULL. */
} hfv_rx_settings;

/* Refuses options that do not go together, or with the inputs. */
bool hfv_rx_settings_check(const hfv_rx_settings *settings, const hfv_arguments *arguments,
                           hfv_error *error);

/* Each input is a recording, unless they are joined into one. */
static inline size_t hfv_rx_recording_count(const hfv_rx_settings *settings) {
    return settings->join ? 1 : settings->endpoint.input_count;
}

/* Of bits. An opaque payload has them, and so has one that is yet to be judged. */
static inline bool hfv_rx_mode_has_frames(hfv_mode mode) {
    const hfv_mode_info *info = hfv_mode_info_of(mode);
    return !info || info->frame_bits > 0;
}

/* Whether an input is a device or a pipe. */
static inline bool hfv_rx_is_live(const hfv_rx_settings *settings) {
    return !settings->endpoint.abandon;
}

/* Whether this is a job on files that has been killed. */
static inline bool hfv_rx_abandoned(const hfv_rx_settings *settings) {
    return settings->endpoint.abandon && atomic_load(settings->endpoint.abandon);
}

#endif
