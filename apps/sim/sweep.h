/* What a sweep is: a grid of points, each measured by the same number of trials. A trial is one
 * transmission, and the unit of work; trials are numbered through the whole sweep. */
#ifndef HFV_APPS_SIM_SWEEP_H
#define HFV_APPS_SIM_SWEEP_H

#include "apps/options/channel_options.h"
#include "apps/sim/interference.h"

enum { HFV_SWEEP_RATE_HZ = 8000, HFV_MAX_TRIALS = 1000000 };

/* The grid's axes, slowest first. The channel's parameters follow these two. */
enum {
    HFV_AXIS_MODE,
    HFV_AXIS_LOOKAHEAD,
    HFV_AXIS_CHANNEL,
    HFV_AXIS_PROFILE = HFV_AXIS_CHANNEL + HFV_PARAMETER_PROFILE,
    HFV_AXIS_SEED = HFV_AXIS_CHANNEL + HFV_PARAMETER_SEED,
    HFV_AXIS_SNR = HFV_AXIS_CHANNEL + HFV_PARAMETER_SNR,
    HFV_AXIS_COUNT = HFV_AXIS_CHANNEL + HFV_PARAMETER_COUNT
};

typedef struct {
    /* What the options fill. */
    hfv_number_list modes, lookaheads_s;
    hfv_channel_settings channel;
    double seconds, over_s;
    bool no_clip, no_baseline;
    const char *speech_path;
    /* From hfv_sweep_plan(). */
    size_t point_count, trials_per_point, trial_count;
    /* From hfv_sweep_load(). */
    hfv_sample_buffer speech;
    hfv_interference interference;
} hfv_sweep;

typedef struct {
    hfv_mode mode;
    double lookahead_s;
    hfv_channel_point channel;
} hfv_sweep_point;

/* These fill an hfv_sweep; hfv_channel_options fills its `channel`. */
extern const hfv_option hfv_sweep_options[];

void hfv_sweep_set_defaults(hfv_sweep *sweep);
/* Checks every point, and counts. */
bool hfv_sweep_plan(hfv_sweep *sweep, hfv_error *error);
/* Reads the speech and the interference. */
bool hfv_sweep_load(hfv_sweep *sweep, hfv_error *error);
void hfv_sweep_unload(hfv_sweep *sweep);

hfv_sweep_point hfv_sweep_point_at(const hfv_sweep *sweep, size_t index);
/* The values given for an axis; there may be none. */
const hfv_number_list *hfv_sweep_axis(const hfv_sweep *sweep, size_t axis);
const hfv_option *hfv_sweep_axis_option(size_t axis);
/* NaN if it has none. */
double hfv_sweep_value(const hfv_sweep_point *point, size_t axis);

typedef struct {
    char text[32];
} hfv_value_text;

/* As the option spells it; empty if it has none. */
hfv_value_text hfv_sweep_value_text(size_t axis, double value);

#endif
