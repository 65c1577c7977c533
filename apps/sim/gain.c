#include "apps/sim/gain.h"

#include <math.h>
#include <stdio.h>

/* Over a shorter span the slope is mostly chance, and far beyond the sweep so is the line. */
static const double least_span_db = 2, furthest_db = 20;

typedef struct {
    double db, stoi;
} score;

typedef struct {
    const hfv_outcome *outcome;
    const hfv_number_list *levels;
    size_t first_point;
} curve;

static double stoi_at(const hfv_outcome *outcome, size_t point, hfv_receiver_kind receiver) {
    const hfv_trials trials = hfv_outcome_trials(outcome, point, receiver);
    return hfv_measure_estimate(&trials, HFV_MEASURE_STOI).value;
}

static score score_at(const curve *c, size_t level) {
    return (score){c->levels->values[level],
                   stoi_at(c->outcome, c->first_point + level, HFV_RECEIVER_OURS)};
}

/* These two give a NaN score if there is none. */
static score first_to_reach(const curve *c, double goal) {
    score first = {INFINITY, NAN};
    for (size_t i = 0; i < c->levels->count; i++) {
        const score s = score_at(c, i);
        if (s.stoi >= goal && s.db < first.db) first = s;
    }
    return first;
}

static score last_before(const curve *c, double db) {
    score last = {-INFINITY, NAN};
    for (size_t i = 0; i < c->levels->count; i++) {
        const score s = score_at(c, i);
        if (!isnan(s.stoi) && s.db < db && s.db > last.db) last = s;
    }
    return last;
}

static double slope(score from, score to) {
    return (to.stoi - from.stoi) / (to.db - from.db);
}

/* Once the curve has begun to level off, it stays under the line through its last two points. */
static double least_shortfall_db(const curve *c, score top, double goal) {
    const double slack_db = 1e-6;
    const score second = last_before(c, top.db - least_span_db + slack_db),
                third = last_before(c, second.db - least_span_db + slack_db);
    if (!(slope(second, top) < slope(third, second))) return 0;
    return fmin((goal - top.stoi) / fmax(slope(second, top), 1e-9), furthest_db);
}

hfv_gain hfv_gain_over_ssb(const hfv_outcome *outcome, size_t point, hfv_receiver_kind receiver) {
    const hfv_number_list *levels = hfv_sweep_levels(outcome->sweep);
    const size_t own = point % levels->count,
                 ssb_point = hfv_sweep_ssb_point(outcome->sweep, point);
    const double goal = stoi_at(outcome, point, receiver), own_db = levels->values[own];
    if (isnan(goal)) return (hfv_gain){NAN, NAN};
    if (ssb_point == point) return (hfv_gain){0, NAN};
    const curve ssb = {outcome, levels, ssb_point - own};
    const score above = first_to_reach(&ssb, goal), below = last_before(&ssb, above.db);
    if (isnan(below.stoi)) return (hfv_gain){NAN, NAN};
    if (isnan(above.stoi)) {
        const double least_db = below.db + least_shortfall_db(&ssb, below, goal) - own_db;
        return (hfv_gain){NAN, floor(10 * least_db + 1e-6) / 10 + 0.0};
    }
    const double needed_db = below.db + (goal - below.stoi) / slope(below, above);
    return (hfv_gain){round(100 * (needed_db - own_db)) / 100 + 0.0, NAN};
}

void hfv_line_add_gain(hfv_table_line *line, hfv_gain gain) {
    static const char heading[] = "dB over SSB";
    char text[32];
    snprintf(text, sizeof text, "> %+.1f", gain.least_db + 0.0);
    if (isnan(gain.least_db))
        hfv_line_add_db(line, heading, gain.db);
    else
        hfv_line_add(line, heading, 0, text);
}
