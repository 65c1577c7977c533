#include "apps/sim/sweep.h"

#include "apps/sim/simulated_link.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

bool hfv_sweep_read_programs(hfv_sweep *sweep, hfv_error *error) {
    for (; sweep->modem_count < sweep->programs.count; sweep->modem_count++) {
        const char *path = sweep->programs.paths[sweep->modem_count];
        hfv_modem *modem = &sweep->modems[sweep->modem_count];
        if (!hfv_program_modem_read(modem, path, error)) return false;
        const hfv_modem *twin = hfv_sweep_modem_named(sweep, modem->name);
        if (twin)
            return hfv_fail_usage(error, "%s and %s are both named %s",
                                  sweep->programs.paths[twin - sweep->modems], path, modem->name);
    }
    return true;
}

static bool list_modems(hfv_sweep *sweep, hfv_error *error) {
    hfv_number_list *axis = &sweep->modem_axis;
    const size_t count = sweep->modes.count + sweep->programs.count;
    if (count == 0) return hfv_fail_usage(error, "--mode none needs a --modem");
    if (count > HFV_MAX_LIST_VALUES) return hfv_fail_usage(error, "there are too many modes");
    for (axis->count = 0; axis->count < sweep->modes.count; axis->count++) {
        hfv_modem *fresh = &sweep->modems[sweep->modem_count];
        hfv_own_modem_init(fresh, (size_t)sweep->modes.values[axis->count]);
        const hfv_modem *known = hfv_sweep_modem_named(sweep, fresh->name);
        axis->values[axis->count] = (double)((known ? known : fresh) - sweep->modems);
        sweep->modem_count += !known;
    }
    for (size_t i = 0; i < sweep->programs.count; i++) axis->values[axis->count++] = (double)i;
    for (const hfv_modem *modem = sweep->modems; modem < sweep->modems + sweep->modem_count;
         modem++)
        if (!modem->ops->counts_bits && !sweep->speech_path)
            return hfv_fail_usage(error, "%s needs --speech: it carries no bits that sim can count",
                                  modem->name);
    return true;
}

/* The channel starts afresh with each transmission, so a slower fault would pass for harmless. */
static bool check_faults_are_met(const hfv_channel_point *point, double over_s, hfv_error *error) {
    const double drop_every_s = point->values[HFV_PARAMETER_DROP_EVERY];
    const double swing_period_s = point->values[HFV_PARAMETER_SWING_PERIOD];
    if (drop_every_s > over_s)
        return hfv_fail_usage(error,
                              "a transmission of %g s would end before a drop every %g s came: "
                              "give a longer --over and --seconds",
                              over_s, drop_every_s);
    if (swing_period_s / 2 > over_s)
        return hfv_fail_usage(error,
                              "a transmission of %g s would end before a swing of %g s reached its "
                              "depth: give a longer --over and --seconds",
                              over_s, swing_period_s);
    return true;
}

bool hfv_sweep_plan(hfv_sweep *sweep, hfv_error *error) {
    if (!hfv_channel_options_check(&sweep->channel, true, error) || !list_modems(sweep, error))
        return false;
    const double channels = hfv_channel_point_count(&sweep->channel);
    const double points = channels * (double)(sweep->modem_axis.count * sweep->lookaheads_s.count);
    const double trials_per_point = ceil(sweep->seconds / sweep->over_s - 1e-9);
    if (points * trials_per_point > HFV_MAX_TRIALS)
        return hfv_fail_usage(error,
                              "that is %.0f transmissions, and a sweep may hold %d: take fewer "
                              "points or --seconds, or a longer --over",
                              points * trials_per_point, HFV_MAX_TRIALS);
    double least_rate_hz = INFINITY;
    for (size_t i = 0; i < sweep->modem_count; i++)
        least_rate_hz = fmin(least_rate_hz, sweep->modems[i].signal_rate_hz);
    for (size_t i = 0; i < (size_t)channels; i++) {
        const hfv_channel_point point = hfv_channel_point_at(&sweep->channel, i);
        if (!hfv_channel_point_check(&point, least_rate_hz, false, error) ||
            !check_faults_are_met(&point, fmin(sweep->seconds, sweep->over_s), error))
            return false;
    }
    sweep->point_count = (size_t)points;
    sweep->trials_per_point = (size_t)trials_per_point;
    sweep->trial_count = sweep->point_count * sweep->trials_per_point;
    return true;
}

const hfv_modem *hfv_sweep_modem_named(const hfv_sweep *sweep, const char *name) {
    for (size_t i = 0; i < sweep->modem_count; i++)
        if (strcmp(sweep->modems[i].name, name) == 0) return &sweep->modems[i];
    return NULL;
}

static size_t points_per_modem(const hfv_sweep *sweep) {
    return sweep->point_count / sweep->modem_axis.count;
}

const hfv_modem *hfv_sweep_modem_at(const hfv_sweep *sweep, size_t point) {
    return &sweep->modems[(size_t)sweep->modem_axis.values[point / points_per_modem(sweep)]];
}

bool hfv_sweep_has_baseline(const hfv_sweep *sweep, const hfv_modem *modem) {
    return !sweep->no_baseline && modem->ops->baseline;
}

size_t hfv_sweep_ssb_point(const hfv_sweep *sweep, size_t point) {
    point %= points_per_modem(sweep);
    while (hfv_sweep_modem_at(sweep, point)->ops != &hfv_ssb_modem)
        point += points_per_modem(sweep);
    return point;
}

hfv_sweep_point hfv_sweep_point_at(const hfv_sweep *sweep, size_t index) {
    const size_t channels = (size_t)hfv_channel_point_count(&sweep->channel);
    const hfv_number_list *lookaheads_s = &sweep->lookaheads_s;
    return (hfv_sweep_point){.modem = hfv_sweep_modem_at(sweep, index),
                             .lookahead_s =
                                 lookaheads_s->values[index / channels % lookaheads_s->count],
                             .channel = hfv_channel_point_at(&sweep->channel, index % channels)};
}

const hfv_number_list *hfv_sweep_axis(const hfv_sweep *sweep, size_t axis) {
    if (axis >= HFV_AXIS_CHANNEL) return &sweep->channel.lists[axis - HFV_AXIS_CHANNEL];
    return axis == HFV_AXIS_MODE ? &sweep->modem_axis : &sweep->lookaheads_s;
}

const hfv_option *hfv_sweep_axis_option(size_t axis) {
    return axis >= HFV_AXIS_CHANNEL ? &hfv_channel_options[axis - HFV_AXIS_CHANNEL]
                                    : &hfv_sweep_options[axis];
}

size_t hfv_sweep_noise_axis(const hfv_sweep *sweep) {
    size_t axis = HFV_AXIS_NOISE;
    while (axis < HFV_AXIS_SNR && hfv_sweep_axis(sweep, axis)->count == 0) axis++;
    return axis;
}

const hfv_number_list *hfv_sweep_levels(const hfv_sweep *sweep) {
    return hfv_sweep_axis(sweep, hfv_sweep_noise_axis(sweep));
}

double hfv_sweep_value(const hfv_sweep *sweep, const hfv_sweep_point *point, size_t axis) {
    if (axis >= HFV_AXIS_CHANNEL) return point->channel.values[axis - HFV_AXIS_CHANNEL];
    return axis == HFV_AXIS_MODE ? (double)(point->modem - sweep->modems) : point->lookahead_s;
}

hfv_value_text hfv_sweep_value_text(const hfv_sweep *sweep, size_t axis, double value) {
    hfv_value_text result = {""};
    if (axis == HFV_AXIS_MODE)
        snprintf(result.text, sizeof result.text, "%s", sweep->modems[(size_t)value].name);
    else if (axis == HFV_AXIS_PROFILE)
        snprintf(result.text, sizeof result.text, "%s",
                 isnan(value) ? "custom" : hfv_channel_profile_name((size_t)value));
    else if (isfinite(value))
        snprintf(result.text, sizeof result.text, "%.15g", value + 0.0);
    return result;
}

hfv_value_text hfv_sweep_point_text(const hfv_sweep *sweep, const hfv_sweep_point *point,
                                    size_t axis) {
    return hfv_sweep_value_text(sweep, axis, hfv_sweep_value(sweep, point, axis));
}
