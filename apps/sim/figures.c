#include "apps/sim/figures.h"

#include "apps/plot/panel.h"
#include "dsp/maths.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PANEL_CURVES = 6, MAX_PANELS = 12, MAX_CURVES = PANEL_CURVES * MAX_PANELS, MAX_TEXT = 256 };
static const double panel_width = 520, panel_height = 340, caption_height = 22;

typedef struct {
    const hfv_outcome *outcome;
    hfv_measure_id measure;
    size_t x_axis, x_count;
    size_t x_stride; /* Between a curve's points in the grid. */
    size_t all_curves, curves, panel_curves, panels;
    bool has_values, has_baseline, has_zeros, has_others; /* Others: values above zero. */
    hfv_axis x, y;
    hfv_point *points;
    hfv_series series[MAX_CURVES][HFV_RECEIVER_COUNT];
    char labels[MAX_CURVES][MAX_TEXT], titles[MAX_PANELS][MAX_TEXT], x_label[MAX_TEXT];
} figure;

static size_t axis_length(const figure *f, size_t axis) {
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

static size_t grid_index(const figure *f, size_t curve, size_t along) {
    return (curve / f->x_stride * f->x_count + along) * f->x_stride + curve % f->x_stride;
}

static void add_phrase(char *text, const char *before, const char *value, const char *after) {
    const size_t used = strlen(text);
    snprintf(text + used, MAX_TEXT - used, "%s%s%s%s%s%s", used ? ", " : "", before,
             *before ? " " : "", value, *after ? " " : "", after);
}

static hfv_value_text value_of(const figure *f, size_t curve, size_t axis) {
    const hfv_sweep_point point = hfv_sweep_point_at(f->outcome->sweep, grid_index(f, curve, 0));
    return hfv_sweep_value_text(axis, hfv_sweep_value(&point, axis));
}

static bool varies_in_panel(const figure *f, size_t curve, size_t axis) {
    const size_t first = curve - curve % f->panel_curves;
    for (size_t i = first + 1; i < hfv_min_size(first + f->panel_curves, f->curves); i++)
        if (strcmp(value_of(f, i, axis).text, value_of(f, first, axis).text) != 0) return true;
    return false;
}

/* Names a curve's values on the axes that vary within its panel, or else on those that do not. */
static void describe(const figure *f, size_t curve, bool swept, char *text) {
    const hfv_sweep *sweep = f->outcome->sweep;
    for (size_t axis = 0; axis < HFV_AXIS_COUNT; axis++) {
        const bool given = axis == HFV_AXIS_PROFILE || hfv_sweep_axis(sweep, axis)->count > 0;
        if (!given || axis == f->x_axis || varies_in_panel(f, curve, axis) != swept) continue;
        const hfv_value_text value = value_of(f, curve, axis);
        if (*value.text)
            add_phrase(text, axis == HFV_AXIS_PROFILE ? "" : hfv_axes[axis].label, value.text,
                       axis == HFV_AXIS_PROFILE && !swept ? "channel" : hfv_axes[axis].unit);
    }
    if (!swept && sweep->channel.inverted) add_phrase(text, "", "inverted", "");
    if (!swept && sweep->no_clip) add_phrase(text, "", "unclipped", "");
    if (!*text) add_phrase(text, "", "hfvoice", "");
}

static int by_x(const void *a, const void *b) {
    const double first = ((const hfv_point *)a)->x, second = ((const hfv_point *)b)->x;
    return (first > second) - (first < second);
}

static void gather(figure *f, size_t curve, hfv_receiver_kind receiver) {
    hfv_point *points = f->points + (curve * HFV_RECEIVER_COUNT + receiver) * f->x_count;
    const hfv_number_list *xs = hfv_sweep_axis(f->outcome->sweep, f->x_axis);
    size_t count = 0;
    for (size_t along = 0; along < f->x_count; along++) {
        const hfv_trials trials =
            hfv_outcome_trials(f->outcome, grid_index(f, curve, along), receiver);
        const hfv_estimate estimate = hfv_measure_estimate(&trials, f->measure);
        if (isnan(estimate.value)) continue;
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
static size_t curves_per_panel(const figure *f) {
    const size_t most = f->outcome->sweep->no_baseline ? PANEL_CURVES : PANEL_CURVES / 2;
    size_t curves = 1;
    for (size_t axis = HFV_AXIS_COUNT; axis-- > 0;) {
        const size_t length = axis == f->x_axis ? 1 : axis_length(f, axis);
        if (curves * length > most) return curves > 1 ? curves : hfv_min_size(length, PANEL_CURVES);
        curves *= length;
    }
    return curves;
}

static bool plan(figure *f) {
    const hfv_sweep *sweep = f->outcome->sweep;
    f->x_axis = choose_x_axis(sweep);
    f->x_count = axis_length(f, f->x_axis);
    f->x_stride = 1;
    for (size_t axis = f->x_axis + 1; axis < HFV_AXIS_COUNT; axis++)
        f->x_stride *= axis_length(f, axis);
    f->all_curves = sweep->point_count / f->x_count;
    f->panel_curves = curves_per_panel(f);
    f->curves = hfv_min_size(f->all_curves, f->panel_curves * MAX_PANELS);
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

static size_t list_legend(const figure *f, size_t panel, hfv_series legend[PANEL_CURVES + 1]) {
    const size_t first = panel * f->panel_curves;
    size_t count = hfv_min_size(f->panel_curves, f->curves - first);
    for (size_t i = 0; i < count; i++) legend[i] = f->series[first + i][HFV_RECEIVER_OURS];
    if (f->has_baseline)
        legend[count++] =
            (hfv_series){.label = "textbook receiver",
                         .color = f->panel_curves > 1 ? HFV_GREY : hfv_series_color(0),
                         .marker = HFV_MARKER_CIRCLE,
                         .dashed = true};
    return count;
}

static void draw_panel(const figure *f, const hfv_canvas *canvas, size_t index, hfv_box cell) {
    const hfv_panel panel = {canvas, hfv_panel_box(cell), f->titles[index], f->x, f->y};
    const size_t first = index * f->panel_curves;
    hfv_panel_grid(&panel);
    hfv_panel_frame(&panel);
    for (size_t receiver = HFV_RECEIVER_COUNT; receiver-- > 0;)
        for (size_t i = first; i < hfv_min_size(first + f->panel_curves, f->curves); i++)
            hfv_panel_series(&panel, &f->series[i][receiver]);
    hfv_series legend[PANEL_CURVES + 1];
    const size_t count = list_legend(f, index, legend);
    hfv_legend_draw(canvas, (hfv_box){panel.box.x, cell.y + cell.height + 2, panel.box.width, 0},
                    legend, count);
}

static hfv_canvas draw(const figure *f) {
    const hfv_box inner = hfv_panel_box((hfv_box){0, 0, panel_width, panel_height});
    double legend_height = 0;
    for (size_t i = 0; i < f->panels; i++) {
        hfv_series legend[PANEL_CURVES + 1];
        const size_t count = list_legend(f, i, legend);
        legend_height = fmax(legend_height, hfv_legend_height(inner.width, legend, count));
    }
    const size_t columns = f->panels > 1 ? 2 : 1, rows = (f->panels + columns - 1) / columns;
    const double row_height = panel_height + legend_height + 8;
    hfv_canvas canvas = hfv_canvas_create((double)columns * panel_width,
                                          (double)rows * row_height + caption_height);
    for (size_t i = 0; i < f->panels; i++) {
        const size_t row = i / columns, column = i % columns;
        draw_panel(f, &canvas, i,
                   (hfv_box){(double)column * panel_width, (double)row * row_height, panel_width,
                             panel_height});
    }

    const char *zeros = !f->has_zeros   ? ""
                        : f->has_others ? " An arrow marks a fall to zero; zeros are not drawn."
                                        : " Every count was zero.";
    char caption[MAX_TEXT];
    snprintf(caption, sizeof caption, "%g s a point. Bars are 95 %% intervals.%s%s",
             f->outcome->sweep->seconds, zeros,
             f->curves < f->all_curves ? " More curves are in the CSV files." : "");
    hfv_canvas_text(
        &canvas, inner.x, canvas.height - caption_height / 2 - 3,
        (hfv_text_style){.size = 9, .max_width = canvas.width - inner.x - 8, .color = HFV_GREY},
        caption);
    return canvas;
}

bool hfv_figure_draw(const hfv_outcome *outcome, hfv_measure_id measure, hfv_canvas *canvas,
                     hfv_error *error) {
    figure f = {.outcome = outcome, .measure = measure};
    if (!plan(&f)) return hfv_fail(error, "out of memory");
    if (f.has_values) *canvas = draw(&f);
    free(f.points);
    return true;
}
