/* What a sweep is: a grid of points, each measured by the same number of trials. A trial is one
 * transmission, and the unit of work; trials are numbered through the whole sweep. */
#ifndef HFV_APPS_SIM_SWEEP_H
#define HFV_APPS_SIM_SWEEP_H

#include "apps/options/channel_options.h"
#include "apps/sim/interference.h"
#include "apps/sim/modems/modem.h"

enum {
    HFV_MAX_TRIALS = 1000000,
    HFV_MAX_PROGRAMS = 16,
    HFV_MAX_MODEMS = HFV_MAX_OWN_MODEMS + HFV_MAX_PROGRAMS
};

/* The grid's axes, slowest first. The channel's parameters follow these two. */
enum {
    HFV_AXIS_MODE,
    HFV_AXIS_LOOKAHEAD,
    HFV_AXIS_CHANNEL,
    HFV_AXIS_PROFILE = HFV_AXIS_CHANNEL + HFV_PARAMETER_PROFILE,
    HFV_AXIS_SEED = HFV_AXIS_CHANNEL + HFV_PARAMETER_SEED,
    HFV_AXIS_NOISE = HFV_AXIS_CHANNEL + HFV_PARAMETER_PEAK_CN0, /* The first of four ways. */
    HFV_AXIS_SNR = HFV_AXIS_CHANNEL + HFV_PARAMETER_SNR,
    HFV_AXIS_COUNT = HFV_AXIS_CHANNEL + HFV_PARAMETER_COUNT
};

typedef struct {
    size_t count;
    const char *paths[HFV_MAX_PROGRAMS];
} hfv_program_paths;

struct hfv_sweep {
    /* What the options fill. */
    hfv_number_list modes, lookaheads_s; /* A mode is an index of hfv_own_modem_names(). */
    hfv_program_paths programs;
    hfv_channel_settings channel;
    double seconds, over_s;
    bool no_clip, no_baseline;
    const char *speech_path;
    /* The programs, from hfv_sweep_read_programs(); and then our own, from hfv_sweep_plan(). */
    hfv_modem modems[HFV_MAX_MODEMS];
    size_t modem_count;
    /* From hfv_sweep_plan(). */
    hfv_number_list modem_axis; /* Indices of `modems`: our own, and then the programs. */
    size_t point_count, trials_per_point, trial_count;
    /* From hfv_sweep_load(). */
    hfv_sample_buffer speech, wide_speech; /* The second only if a modem takes it. */
    hfv_interference interference;
};

typedef struct {
    const hfv_modem *modem;
    double lookahead_s;
    hfv_channel_point channel;
} hfv_sweep_point;

/* These fill an hfv_sweep; hfv_channel_options fills its `channel`. */
extern const hfv_option hfv_sweep_options[];

void hfv_sweep_set_defaults(hfv_sweep *sweep);
bool hfv_sweep_read_programs(hfv_sweep *sweep, hfv_error *error);
/* Checks every point, and counts. */
bool hfv_sweep_plan(hfv_sweep *sweep, hfv_error *error);
/* Reads the speech and the interference. */
bool hfv_sweep_load(hfv_sweep *sweep, hfv_error *error);
void hfv_sweep_unload(hfv_sweep *sweep);

/* What a point's trial number `place` sends, in whole frames, counted in samples at 8 kHz. */
hfv_span hfv_sweep_span(const hfv_sweep *sweep, double frame_s, size_t place);
/* Appends that span of the speech, which starts over when it runs out. False without memory. */
bool hfv_sweep_speech(const hfv_sweep *sweep, hfv_span span, double rate_hz,
                      hfv_sample_buffer *speech);

const hfv_modem *hfv_sweep_modem_named(const hfv_sweep *sweep, const char *name); /* Or NULL. */
const hfv_modem *hfv_sweep_modem_at(const hfv_sweep *sweep, size_t point);
bool hfv_sweep_has_baseline(const hfv_sweep *sweep, const hfv_modem *modem);
/* The point with the same conditions in SSB, which the sweep must have. */
size_t hfv_sweep_ssb_point(const hfv_sweep *sweep, size_t point);

hfv_sweep_point hfv_sweep_point_at(const hfv_sweep *sweep, size_t index);
/* The values given for an axis; there may be none. */
const hfv_number_list *hfv_sweep_axis(const hfv_sweep *sweep, size_t axis);
const hfv_option *hfv_sweep_axis_option(size_t axis);
/* The axis that sets the noise, which is the fastest; the SNR if none does. And its values. */
size_t hfv_sweep_noise_axis(const hfv_sweep *sweep);
const hfv_number_list *hfv_sweep_levels(const hfv_sweep *sweep);
/* NaN if it has none. */
double hfv_sweep_value(const hfv_sweep *sweep, const hfv_sweep_point *point, size_t axis);

typedef struct {
    char text[HFV_MODEM_NAME_SIZE];
} hfv_value_text;

/* As the option spells it; empty if it has none. */
hfv_value_text hfv_sweep_value_text(const hfv_sweep *sweep, size_t axis, double value);
hfv_value_text hfv_sweep_point_text(const hfv_sweep *sweep, const hfv_sweep_point *point,
                                    size_t axis);

#endif
