/* The channel that the options describe, set against a given signal and scaled so that its output
 * stays within full scale. */
#ifndef HFV_APPS_SIM_SIMULATED_LINK_H
#define HFV_APPS_SIM_SIMULATED_LINK_H

#include "apps/options/channel_options.h"
#include "apps/sim/interference.h"

typedef struct {
    const hfv_channel_settings *settings;
    hfv_channel_point point;
    double rate_hz;
    bool iq, live;
    hfv_signal_power power; /* Of the signal, before the channel clips it. */
    hfv_meter *meter;       /* If it has seen the signal, tells what clipping costs. May be NULL. */
    double headroom_dbfs;   /* The peak to leave room for, if above the signal's; or NaN. */
    const hfv_interference *interference; /* Must outlive the link. May be NULL. */
    hfv_samples_fn *on_samples;
    void *user;
} hfv_simulated_link_request;

/* It must not move while open. */
typedef struct {
    hfv_channel *channel; /* Push to this, and finish it. */
    hfv_channel_config config;
    const hfv_sample_buffer *interference;
    size_t interference_at;
    float interference_gain;
} hfv_simulated_link;

/* Refuses what cannot be done at this rate. hfv_simulated_link_open() does so too. */
bool hfv_channel_point_check(const hfv_channel_point *point, double rate_hz, bool iq,
                             hfv_error *error);

bool hfv_simulated_link_open(hfv_simulated_link *link, const hfv_simulated_link_request *request,
                             hfv_error *error);
void hfv_simulated_link_close(hfv_simulated_link *link); /* Accepts a zeroed one. */

#endif
