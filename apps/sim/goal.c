#include "apps/sim/goal.h"

#include "apps/sim/gain.h"
#include "apps/sim/row.h"
#include "apps/sim/table.h"
#include "dsp/maths.h"

#include <stdio.h>
#include <string.h>

static const double lowest_snr_db = -20, highest_snr_db = 40, snr_step_db = 0.25;

/* What is held against the goal: the figure, or the kinder or the harsher end of its interval. */
typedef enum { FIGURE, AT_BEST, AT_WORST, VIEWS } view;

/* One receiver along the levels, with all else fixed. */
typedef struct {
    const hfv_goal *goal;
    const hfv_outcome *outcome;
    size_t first_point;
    hfv_receiver_kind receiver;
} curve;

/* The goal is missed at `below` and reached at `above`; either may lie one past the list's end. */
typedef struct {
    int below, above;
    enum { FOUND, WAITING, FAILED } state;
} bracket;

typedef struct {
    hfv_estimate level_db;
    const char *note; /* Why any of it is missing; or empty. */
} threshold;

static bool is_score(hfv_measure_id measure) {
    return hfv_measures[measure].part >= HFV_TALLY_STOI;
}

bool hfv_parse_goal(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    hfv_goal *goal = field;
    const char *names[HFV_MEASURE_COUNT + 1] = {0}, *number = strchr(text, '=');
    char name[64];
    for (size_t i = 0; i < HFV_MEASURE_COUNT; i++) names[i] = hfv_measures[i].column;
    if (!number)
        return hfv_fail_usage(error, "'%s' is not FIGURE=VALUE, such as stoi=0.7 or loss_rate=0.1",
                              text);
    snprintf(name, sizeof name, "%.*s", (int)(number++ - text), text);
    if (!hfv_parse_choice(&(hfv_option){.choices = names}, name, &goal->measure, error))
        return false;
    const bool scanned = hfv_scan_number(&number, &goal->value), percent = *number == '%';
    if (percent) goal->value /= 100;
    goal->given = scanned && !number[percent] && goal->value > 0 && goal->value < 1;
    return goal->given ||
           hfv_fail_usage(error, "'%s' needs a value between 0 and 1, or a percentage", text);
}

void hfv_goal_offer_levels(hfv_sweep *sweep) {
    if (hfv_sweep_levels(sweep)->count) return;
    hfv_number_list *levels = &sweep->channel.lists[HFV_PARAMETER_SNR];
    levels->count = (size_t)((highest_snr_db - lowest_snr_db) / snr_step_db) + 1;
    for (size_t i = 0; i < levels->count; i++)
        levels->values[i] = lowest_snr_db + snr_step_db * (double)i;
}

static bool gives_figure(const hfv_modem *modem, hfv_measure_id measure) {
    return is_score(measure) || modem->ops->counts_bits;
}

bool hfv_goal_check(const hfv_goal *goal, const hfv_sweep *sweep, hfv_error *error) {
    const hfv_number_list *levels = hfv_sweep_levels(sweep);
    const char *figure = hfv_measures[goal->measure].column;
    bool rising = levels->count > 1;
    for (size_t i = 1; i < levels->count; i++)
        rising = rising && levels->values[i] > levels->values[i - 1];
    if (!rising)
        return hfv_fail_usage(error,
                              "with --goal, --%s is the range to search: give FROM:TO:STEP, rising",
                              hfv_sweep_axis_option(hfv_sweep_noise_axis(sweep))->name);
    if (is_score(goal->measure) && !sweep->speech_path)
        return hfv_fail_usage(error, "a goal for %s needs --speech", figure);
    for (size_t i = 0; i < sweep->modem_count; i++)
        if (!gives_figure(&sweep->modems[i], goal->measure))
            return hfv_fail_usage(error, "%s gives no %s: set a goal for stoi or estoi",
                                  sweep->modems[i].name, figure);
    return true;
}

static hfv_trials trials_at(const curve *c, int level) {
    return hfv_outcome_trials(c->outcome, c->first_point + (size_t)level, c->receiver);
}

static double figure_at(const curve *c, int level, view v) {
    const hfv_trials trials = trials_at(c, level);
    const hfv_estimate estimate = hfv_measure_estimate(&trials, c->goal->measure);
    if (v == FIGURE) return estimate.value;
    return (v == AT_BEST) == is_score(c->goal->measure) ? estimate.high : estimate.low;
}

/* It starts afresh each time, so its path does not depend on what else the folder holds. */
static bracket bisect(const curve *c, view v, bool *wanted) {
    bracket b = {-1, (int)hfv_sweep_levels(c->outcome->sweep)->count, FOUND};
    while (b.above - b.below > 1 && b.state == FOUND) {
        const int middle = (b.below + b.above) / 2;
        const hfv_trials trials = trials_at(c, middle);
        if (wanted) wanted[c->first_point + (size_t)middle] = true;
        for (size_t i = 0; i < trials.count && b.state != FAILED; i++)
            if (!hfv_trial_is_done(&trials.results[i]))
                b.state = trials.results[i].failed ? FAILED : WAITING;
        const double figure = figure_at(c, middle, v);
        if (b.state == FOUND && isnan(figure)) b.state = FAILED;
        const bool reached =
            is_score(c->goal->measure) ? figure >= c->goal->value : figure <= c->goal->value;
        *(reached ? &b.above : &b.below) = middle;
    }
    return b;
}

static size_t curve_count(const hfv_sweep *sweep) {
    return sweep->point_count / hfv_sweep_levels(sweep)->count * HFV_RECEIVER_COUNT;
}

/* False if the sweep has no such receiver. */
static bool find_curve(curve *c, size_t index) {
    const hfv_sweep *sweep = c->outcome->sweep;
    c->first_point = index / HFV_RECEIVER_COUNT * hfv_sweep_levels(sweep)->count;
    c->receiver = index % HFV_RECEIVER_COUNT;
    return c->receiver == HFV_RECEIVER_OURS ||
           hfv_sweep_has_baseline(sweep, hfv_sweep_modem_at(sweep, c->first_point));
}

bool hfv_goal_next(const hfv_goal *goal, const hfv_outcome *outcome, bool *wanted) {
    bool waiting = false;
    curve c = {.goal = goal, .outcome = outcome};
    for (size_t i = 0; i < curve_count(outcome->sweep); i++)
        for (view v = 0; v < VIEWS && find_curve(&c, i); v++)
            if (bisect(&c, v, wanted).state == WAITING) waiting = true;
    return waiting;
}

/* A rate falls about exponentially, unless it falls to nothing. */
static double interpolate_db(const curve *c, bracket b) {
    const double *levels_db = hfv_sweep_levels(c->outcome->sweep)->values, goal = c->goal->value;
    const double below = figure_at(c, b.below, FIGURE), above = figure_at(c, b.above, FIGURE);
    const double share = is_score(c->goal->measure) || above == 0
                             ? (goal - below) / (above - below)
                             : log(goal / below) / log(above / below);
    return round(100 * (levels_db[b.below] + share * (levels_db[b.above] - levels_db[b.below]))) /
               100 +
           0.0;
}

/* The interval runs from the last level that surely misses the goal to the first that surely
 * reaches it, so it holds on a cliff too. */
static threshold find_threshold(const curve *c) {
    const hfv_number_list *levels = hfv_sweep_levels(c->outcome->sweep);
    const bracket figure = bisect(c, FIGURE, NULL), best = bisect(c, AT_BEST, NULL),
                  worst = bisect(c, AT_WORST, NULL);
    threshold t = {{NAN, NAN, NAN}, ""};
    if (figure.state != FOUND) return (threshold){t.level_db, "it could not be measured"};
    if (best.state == FOUND && best.below >= 0) t.level_db.low = levels->values[best.below];
    if (worst.state == FOUND && worst.above < (int)levels->count)
        t.level_db.high = levels->values[worst.above];
    if (figure.below < 0) return (threshold){t.level_db, "reached at every level"};
    if (figure.above == (int)levels->count) return (threshold){t.level_db, "never reached"};
    t.level_db.value = interpolate_db(c, figure);
    if (isnan(t.level_db.low + t.level_db.high)) t.note = "more --seconds would close the interval";
    return t;
}

static hfv_estimate ssb_level_db(const curve *c) {
    const curve ssb = {c->goal, c->outcome, hfv_sweep_ssb_point(c->outcome->sweep, c->first_point),
                       HFV_RECEIVER_OURS};
    return find_threshold(&ssb).level_db;
}

static hfv_estimate gain_over_ssb_db(const curve *c, hfv_estimate own_db) {
    if (hfv_sweep_ssb_point(c->outcome->sweep, c->first_point) == c->first_point)
        return (hfv_estimate){own_db.value * 0 + 0.0, NAN, NAN};
    const hfv_estimate ssb_db = ssb_level_db(c);
    return (hfv_estimate){ssb_db.value - own_db.value, ssb_db.low - own_db.high,
                          ssb_db.high - own_db.low};
}

static hfv_gain gain_or_bound(const curve *c, hfv_estimate own_db) {
    const hfv_estimate ssb_db = ssb_level_db(c);
    return (hfv_gain){gain_over_ssb_db(c, own_db).value,
                      isnan(ssb_db.value) ? ssb_db.low - own_db.value : NAN};
}

static const char *receiver_name(const curve *c) {
    return c->receiver == HFV_RECEIVER_OURS ? "own" : "textbook";
}

static bool put_row(hfv_row *row, const void *user, size_t index) {
    curve c = *(const curve *)user;
    if (!find_curve(&c, index)) return false;
    const hfv_sweep *sweep = c.outcome->sweep;
    const hfv_sweep_point point = hfv_sweep_point_at(sweep, c.first_point);
    const threshold t = find_threshold(&c);
    hfv_row_axes(row, sweep, &point, HFV_AXIS_NOISE);
    hfv_row_settings(row, sweep, point.modem, c.receiver);
    hfv_row_text(row, "receiver", receiver_name(&c));
    hfv_row_text(row, "figure", hfv_measures[c.goal->measure].column);
    hfv_row_number(row, "goal", c.goal->value, 15);
    hfv_row_estimate(row, hfv_axes[hfv_sweep_noise_axis(sweep)].column, t.level_db, 6);
    if (hfv_sweep_modem_named(sweep, "ssb"))
        hfv_row_estimate(row, "gain_over_ssb_db", gain_over_ssb_db(&c, t.level_db), 6);
    hfv_row_text(row, "note", t.note);
    if (hfv_sweep_modem_named(sweep, "ssb"))
        hfv_row_number(row, HFV_LEAST_GAIN_COLUMN, gain_or_bound(&c, t.level_db).least_db, 6);
    return true;
}

bool hfv_goal_save(const hfv_goal *goal, const hfv_outcome *outcome, const char *folder,
                   const hfv_endpoint_options *options, hfv_error *error) {
    const hfv_rows rows = {put_row, &(curve){.goal = goal, .outcome = outcome},
                           goal->given ? curve_count(outcome->sweep) : 0};
    return hfv_rows_save(&rows, folder, HFV_GOAL_NAME, options, error);
}

static void print_table_line(const curve *c, bool is_header, hfv_report *report) {
    const hfv_sweep *sweep = c->outcome->sweep;
    const threshold t = find_threshold(c);
    hfv_table_line line = {.is_header = is_header};
    hfv_line_add_axes(&line, sweep, c->first_point, HFV_AXIS_NOISE);
    if (!sweep->no_baseline) hfv_line_add(&line, "receiver", 0, receiver_name(c));
    hfv_line_add_db(&line, hfv_axes[hfv_sweep_noise_axis(sweep)].column, t.level_db.value);
    hfv_line_add_db(&line, "95 % from", t.level_db.low);
    hfv_line_add_db(&line, "to", t.level_db.high);
    if (hfv_sweep_modem_named(sweep, "ssb")) hfv_line_add_gain(&line, gain_or_bound(c, t.level_db));
    const char *note = is_header ? "" : t.note;
    hfv_report_text(report, "%s%s%s", line.text, *note ? "  " : "", note);
}

void hfv_goal_report(const hfv_goal *goal, const hfv_outcome *outcome, hfv_report *report) {
    curve c = {.goal = goal, .outcome = outcome};
    const size_t count = curve_count(outcome->sweep);
    hfv_rows_report(&(hfv_rows){put_row, &c, count}, "goal", report);
    hfv_report_text(report, "Where %s reaches %g:", hfv_measures[goal->measure].column,
                    goal->value);
    print_table_line(&c, true, report);
    for (size_t i = 0; i < count; i++)
        if (find_curve(&c, i)) print_table_line(&c, false, report);
}
