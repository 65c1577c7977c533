/* The names under which a sweep's axes and measures are reported. */
#ifndef HFV_APPS_SIM_COLUMNS_H
#define HFV_APPS_SIM_COLUMNS_H

#include "apps/sim/sweep.h"
#include "apps/sim/tally.h"

typedef struct {
    const char *column;
    const char *label; /* As it stands within a sentence. */
    const char *unit;  /* May be empty. */
} hfv_axis_names;

typedef enum {
    HFV_MEASURE_LOSS,
    HFV_MEASURE_WRONG,
    HFV_MEASURE_BER,
    HFV_MEASURE_PROTECTED_BER,
    HFV_MEASURE_UNPROTECTED_BER,
    HFV_MEASURE_PREAMBLE_MISS,
    HFV_MEASURE_MI_MISS,
    HFV_MEASURE_STOI,
    HFV_MEASURE_ESTOI,
    HFV_MEASURE_COUNT
} hfv_measure_id;

typedef struct {
    const char *column;
    hfv_counter part, whole;
    const char *label; /* For its plot; NULL if it has none. */
} hfv_measure;

extern const hfv_axis_names hfv_axes[HFV_AXIS_COUNT];
extern const char *const hfv_counter_columns[HFV_TALLY_SCORED];
extern const hfv_measure hfv_measures[HFV_MEASURE_COUNT];

/* A sweep and its trials, done or not. */
typedef struct {
    const hfv_sweep *sweep;
    const hfv_trial_result *results;
    const bool *shown; /* The points to report; NULL for all. */
} hfv_outcome;

static inline bool hfv_outcome_shows(const hfv_outcome *outcome, size_t point) {
    return !outcome->shown || outcome->shown[point];
}

hfv_trials hfv_outcome_trials(const hfv_outcome *outcome, size_t point, hfv_receiver_kind receiver);
hfv_estimate hfv_measure_estimate(const hfv_trials *trials, hfv_measure_id measure);

enum { HFV_MAX_PHRASE = 256 };

/* Whether points are told apart by this axis: the mode, the profile, the noise and what is swept.
 */
bool hfv_axis_is_named(const hfv_sweep *sweep, size_t axis);
/* Adds words to a list between commas. Any may be empty but the value. */
void hfv_phrase_add(char text[HFV_MAX_PHRASE], const char *before, const char *value,
                    const char *after);
/* Adds a point's values on those axes, but for its mode. */
void hfv_describe_conditions(const hfv_sweep *sweep, size_t point, char text[HFV_MAX_PHRASE]);

#endif
