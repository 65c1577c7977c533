/* The options that describe a simulated channel. Every number is held as a list, for `sim`. */
#ifndef HFV_APPS_OPTIONS_CHANNEL_OPTIONS_H
#define HFV_APPS_OPTIONS_CHANNEL_OPTIONS_H

#include "apps/options/arguments.h"

#include <hfvoice/channel.h>

/* In a sweep, the last changes fastest. Each is also the index of its row in the options. */
typedef enum {
    HFV_PARAMETER_PROFILE,
    HFV_PARAMETER_SEED,
    HFV_PARAMETER_DELAY,
    HFV_PARAMETER_SPREAD,
    HFV_PARAMETER_OFFSET,
    HFV_PARAMETER_DRIFT,
    HFV_PARAMETER_CLOCK,
    HFV_PARAMETER_DROP_EVERY,
    HFV_PARAMETER_DROP_LENGTH,
    HFV_PARAMETER_LOW_CUT,
    HFV_PARAMETER_HIGH_CUT,
    HFV_PARAMETER_CLIP,
    HFV_PARAMETER_CRASHES,
    HFV_PARAMETER_CRASH_LENGTH,
    HFV_PARAMETER_CRASH_LEVEL,
    HFV_PARAMETER_CARRIER,
    HFV_PARAMETER_CARRIER_LEVEL,
    HFV_PARAMETER_INTERFERENCE_LEVEL,
    HFV_PARAMETER_SWING,
    HFV_PARAMETER_SWING_PERIOD,
    HFV_PARAMETER_PEAK_CN0,
    HFV_PARAMETER_PEAK_SNR,
    HFV_PARAMETER_CN0,
    HFV_PARAMETER_SNR,
    HFV_PARAMETER_COUNT
} hfv_parameter;

typedef struct {
    size_t count;
    hfv_channel_path paths[HFV_MAX_PATHS];
} hfv_path_list;

/* Zeroed, nothing is given. A profile is held as its index. */
typedef struct {
    hfv_number_list lists[HFV_PARAMETER_COUNT];
    hfv_path_list paths;
    bool inverted;
    const char *interference_path;
} hfv_channel_settings;

/* One value of each parameter, or NaN where it has none. Custom paths have no profile. */
typedef struct {
    double values[HFV_PARAMETER_COUNT];
    bool inverted;
} hfv_channel_point;

extern const hfv_option hfv_channel_options[];

hfv_option_parser hfv_parse_choice_list; /* hfv_number_list: the choices' indices. */

/* Refuses options that contradict each other or do not apply, and lists unless `sweeping`. */
bool hfv_channel_options_check(const hfv_channel_settings *settings, bool sweeping,
                               hfv_error *error);

/* The combinations of the lists' values: a double, since it may be vast. */
double hfv_channel_point_count(const hfv_channel_settings *settings);
/* With the defaults of what is in use filled in, and the profile's delay and spread. */
hfv_channel_point hfv_channel_point_at(const hfv_channel_settings *settings, size_t index);

/* The SNR in 3 kHz against average power, for a signal with this crest factor; or infinity. */
double hfv_channel_point_snr_db(const hfv_channel_point *point, double crest_db);

#endif
