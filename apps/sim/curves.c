#include "apps/sim/curves.h"

#include "dsp/maths.h"

#include <hfvoice/receiver.h>

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In one panel, unless modems are set side by side. */
enum { USUAL_CURVES = 6 };

static size_t axis_length(const hfv_curves *f, size_t axis) {
    const size_t count = hfv_sweep_axis(f->outcome->sweep, axis)->count;
    return count ? count : 1;
}

static bool is_numeric(size_t axis) {
    return axis != HFV_AXIS_MODE && axis != HFV_AXIS_PROFILE;
}

/* With nothing swept, the fastest axis that was given; and the seed only for want of another. */
static size_t choose_x_axis(const hfv_sweep *sweep) {
    for (size_t least = 2; least > 0; least--) {
        for (size_t axis = HFV_AXIS_COUNT; axis-- > 0;)
            if (is_numeric(axis) && axis != HFV_AXIS_SEED &&
                hfv_sweep_axis(sweep, axis)->count >= least)
                return axis;
        if (hfv_sweep_axis(sweep, HFV_AXIS_SEED)->count > 1) break;
    }
    return HFV_AXIS_SEED;
}

static size_t grid_index(const hfv_curves *f, size_t curve, size_t along) {
    const size_t modems = axis_length(f, HFV_AXIS_MODE);
    if (f->by_modem) curve = curve % modems * (f->all_curves / modems) + curve / modems;
    return (curve / f->x_stride * f->x_count + along) * f->x_stride + curve % f->x_stride;
}

static hfv_value_text value_of(const hfv_curves *f, size_t curve, size_t axis) {
    const hfv_sweep_point point = hfv_sweep_point_at(f->outcome->sweep, grid_index(f, curve, 0));
    return hfv_sweep_point_text(f->outcome->sweep, &point, axis);
}

static bool varies_in_panel(const hfv_curves *f, size_t curve, size_t axis) {
    const size_t first = curve - curve % f->panel_curves;
    for (size_t i = first + 1; i < hfv_min_size(first + f->panel_curves, f->curves); i++)
        if (strcmp(value_of(f, i, axis).text, value_of(f, first, axis).text) != 0) return true;
    return false;
}

/* Names a curve's values on the axes that vary within its panel, or else on those that do not. */
static void describe(const hfv_curves *f, size_t curve, bool swept, char *text) {
    const hfv_sweep *sweep = f->outcome->sweep;
    for (size_t place = 0; place < HFV_AXIS_COUNT; place++) {
        /* Panels of modems differ by their channel, so that leads. */
        const bool swapped =
            f->by_modem && (place == HFV_AXIS_LOOKAHEAD || place == HFV_AXIS_PROFILE);
        const size_t axis = swapped ? HFV_AXIS_LOOKAHEAD + HFV_AXIS_PROFILE - place : place;
        const bool given = axis == HFV_AXIS_PROFILE || hfv_sweep_axis(sweep, axis)->count > 0;
        /* Beside other modems, the usual look-ahead is not worth its room. */
        if (axis == HFV_AXIS_LOOKAHEAD && f->by_modem && axis_length(f, axis) == 1 &&
            sweep->lookaheads_s.values[0] == HFV_RX_MAX_LOOKAHEAD_S)
            continue;
        if (!given || axis == f->x_axis || varies_in_panel(f, curve, axis) != swept) continue;
        const hfv_value_text value = value_of(f, curve, axis);
        const hfv_modem *modem = hfv_sweep_modem_at(sweep, grid_index(f, curve, 0));
        const bool is_name =
            axis == HFV_AXIS_PROFILE || (axis == HFV_AXIS_MODE && !modem->ops->counts_bits);
        if (*value.text)
            hfv_phrase_add(text, is_name ? "" : hfv_axes[axis].label, value.text,
                           axis == HFV_AXIS_PROFILE && !swept ? "channel" : hfv_axes[axis].unit);
    }
    if (!swept && sweep->channel.inverted) hfv_phrase_add(text, "", "inverted", "");
    if (!swept && sweep->no_clip) hfv_phrase_add(text, "", "unclipped", "");
    if (!*text) hfv_phrase_add(text, "", "hfvoice", "");
}

static int by_x(const void *a, const void *b) {
    const double first = ((const hfv_point *)a)->x, second = ((const hfv_point *)b)->x;
    return (first > second) - (first < second);
}

static void gather(hfv_curves *f, size_t curve, hfv_receiver_kind receiver) {
    hfv_point *points = f->points + (curve * HFV_RECEIVER_COUNT + receiver) * f->x_count;
    const hfv_number_list *xs = hfv_sweep_axis(f->outcome->sweep, f->x_axis);
    size_t count = 0;
    for (size_t along = 0; along < f->x_count; along++) {
        const hfv_trials trials =
            hfv_outcome_trials(f->outcome, grid_index(f, curve, along), receiver);
        const hfv_estimate estimate = hfv_measure_estimate(&trials, f->measure);
        if (isnan(estimate.value) || !hfv_outcome_shows(f->outcome, grid_index(f, curve, along)))
            continue;
        points[count++] =
            (hfv_point){xs->values[along], estimate.value, estimate.low, estimate.high};
        hfv_axis_include(&f->x, xs->values[along]);
        /* The lowest point keeps some room for its bar. */
        hfv_axis_include(&f->y, fmax(estimate.low, estimate.value / 2));
        if (estimate.value > 0) hfv_axis_include(&f->y, estimate.high);
        f->has_zeros = f->has_zeros || (f->y.log && estimate.value == 0);
        f->has_others = f->has_others || estimate.value > 0;
    }
    qsort(points, count, sizeof *points, by_x);
    const bool ours = receiver == HFV_RECEIVER_OURS;
    const size_t style = curve % f->panel_curves;
    f->series[curve][receiver] =
        (hfv_series){.label = ours && count ? f->labels[curve] : NULL,
                     .points = points,
                     .count = count,
                     .color = hfv_series_color(style),
                     .marker = (hfv_marker)(HFV_MARKER_CIRCLE + style % (HFV_MARKER_COUNT - 1)),
                     .dashed = !ours};
    f->has_values = f->has_values || count > 0;
    f->has_baseline = f->has_baseline || (!ours && count > 0);
}

/* Panels break where a slower axis steps, if the faster ones give few enough curves. The baseline
 * doubles the lines. */
static size_t curves_per_panel(const hfv_curves *f) {
    if (f->by_modem) return hfv_min_size(axis_length(f, HFV_AXIS_MODE), HFV_PANEL_CURVES);
    const size_t most = f->outcome->sweep->no_baseline ? USUAL_CURVES : USUAL_CURVES / 2;
    size_t curves = 1;
    for (size_t axis = HFV_AXIS_COUNT; axis-- > 0;) {
        const size_t length = axis == f->x_axis ? 1 : axis_length(f, axis);
        if (curves * length > most) return curves > 1 ? curves : hfv_min_size(length, USUAL_CURVES);
        curves *= length;
    }
    return curves;
}

bool hfv_curves_plan(hfv_curves *f) {
    const hfv_sweep *sweep = f->outcome->sweep;
    f->x_axis = choose_x_axis(sweep);
    f->x_count = axis_length(f, f->x_axis);
    f->x_stride = 1;
    for (size_t axis = f->x_axis + 1; axis < HFV_AXIS_COUNT; axis++)
        f->x_stride *= axis_length(f, axis);
    f->all_curves = sweep->point_count / f->x_count;
    for (size_t i = 0; i < sweep->modem_count; i++)
        if (sweep->modem_count > 1 && !sweep->modems[i].ops->counts_bits) f->by_modem = true;
    f->panel_curves = curves_per_panel(f);
    f->curves = hfv_min_size(f->all_curves, f->panel_curves * HFV_MAX_PANELS);
    f->panels = (f->curves + f->panel_curves - 1) / f->panel_curves;
    f->points = calloc(f->curves * HFV_RECEIVER_COUNT * f->x_count, sizeof *f->points);
    if (!f->points) return false;

    const hfv_axis_names *names = &hfv_axes[f->x_axis];
    snprintf(f->x_label, sizeof f->x_label, *names->unit ? "%s (%s)" : "%s%s", names->label,
             names->unit);
    f->x_label[0] = (char)toupper(f->x_label[0]);
    for (size_t panel = 0; panel < f->panels; panel++) {
        describe(f, panel * f->panel_curves, false, f->titles[panel]);
        f->titles[panel][0] = (char)toupper(f->titles[panel][0]);
        if (strncmp(f->titles[panel], "Awgn ", 5) == 0) memcpy(f->titles[panel], "AWGN", 4);
    }
    f->x = hfv_axis_empty(f->x_label, false);
    f->y = hfv_axis_empty(hfv_measures[f->measure].label, f->measure != HFV_MEASURE_STOI);
    for (size_t curve = 0; curve < f->curves; curve++) {
        describe(f, curve, true, f->labels[curve]);
        for (hfv_receiver_kind receiver = 0; receiver < HFV_RECEIVER_COUNT; receiver++)
            gather(f, curve, receiver);
    }
    /* Keeps the outer points off the frame. */
    const double x_margin = f->x.high > f->x.low ? (f->x.high - f->x.low) / 40 : 1;
    f->x.low -= x_margin;
    f->x.high += x_margin;
    if (f->y.log && !f->has_others) {
        f->y.low = 0.01;
        f->y.high = 1;
    }
    hfv_axis_round(&f->y);
    return true;
}
