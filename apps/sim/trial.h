/* One transmission of a sweep, from what is said to what comes out of the channel.
 *
 * Its seed comes from the point's seed and its own place among that point's trials. So no figure
 * depends on where or when a trial runs, and all modes and SNRs meet the same ionosphere. */
#ifndef HFV_APPS_SIM_TRIAL_H
#define HFV_APPS_SIM_TRIAL_H

#include "apps/sim/sweep.h"

typedef struct {
    const hfv_sweep *sweep;
    hfv_sweep_point point; /* With the trial's own seed. */
    size_t lead_samples;   /* Before the transmission begins. */
    size_t interference_start;
    int control;
    uint8_t mi[HFV_MI_BYTES];
    hfv_sample_buffer speech; /* Empty for a random payload. */
    uint8_t (*frames)[HFV_FRAME_BITS];
    size_t frame_count;
} hfv_trial;

typedef struct {
    hfv_sample_buffer audio;    /* For the caller to free. */
    hfv_channel_config channel; /* What it went through. */
} hfv_trial_reception;

double hfv_mode_frame_s(hfv_mode mode);
hfv_codec hfv_mode_codec(hfv_mode mode);

/* Free it even after a failure. */
bool hfv_trial_prepare(hfv_trial *trial, const hfv_sweep *sweep, size_t index, hfv_error *error);
void hfv_trial_free(hfv_trial *trial);

/* Passes any modem's signal through the trial's channel, with noise before and after it. With
 * `ideal_sync` the errors of tuning and timing are left out. */
bool hfv_trial_propagate(const hfv_trial *trial, const hfv_sample_buffer *signal, bool ideal_sync,
                         hfv_trial_reception *reception, hfv_error *error);
/* The same with the trial's own frames, from our transmitter. */
bool hfv_trial_send(const hfv_trial *trial, bool clip, bool ideal_sync,
                    hfv_trial_reception *reception, hfv_error *error);

#endif
