/* One transmission of a sweep: speech or bits through a modem's sender, the channel and its
 * receiver.
 *
 * Its seed comes from the point's seed and its own place among that point's trials. So no figure
 * depends on where or when a trial runs, and all modems and SNRs meet the same ionosphere. */
#ifndef HFV_APPS_SIM_TRIAL_H
#define HFV_APPS_SIM_TRIAL_H

#include "apps/sim/sweep.h"
#include "dsp/random.h"

struct hfv_trial {
    const hfv_sweep *sweep;
    hfv_sweep_point point; /* With the trial's own seed. */
    double lead_s;         /* Before the transmission begins. */
    size_t interference_start;
    hfv_span span;
    hfv_sample_buffer speech; /* At the modem's rate. Empty for a random payload. */
    hfv_random random;        /* For the sender to draw on. */
    void *sent; /* What the sender leaves for the receiver and the baseline: one allocation. */
};

/* Runs trial `index` of the sweep, and the modem's baseline if the sweep asks for that. `heard` may
 * be NULL; it gets the receiver's speech, in step with what was spoken and as loud. */
bool hfv_run_trial(const hfv_sweep *sweep, size_t index, hfv_trial_result *result,
                   hfv_sample_buffer *heard, hfv_error *error);

#endif
