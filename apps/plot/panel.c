#include "apps/plot/panel.h"

#include "dsp/maths.h"

static const double tick_length = 3.5, marker_radius = 3, arrow_length = 10, bar_half_width = 2.5;
static const double points_per_x_tick = 45, points_per_y_tick = 24;
static const double legend_row_height = 16, legend_sample_width = 28, legend_gap = 16;
static const hfv_text_style number_style = {.size = 10};

hfv_box hfv_panel_box(hfv_box cell) {
    const double left = 62, right = 18, top = 24, bottom = 40;
    return (hfv_box){cell.x + left, cell.y + top, cell.width - left - right,
                     cell.height - top - bottom};
}

/* cairo's coordinates overflow far from the page. */
static double near_fraction(const hfv_axis *axis, double value) {
    return hfv_clamp(hfv_axis_fraction(axis, value), -20, 20);
}

double hfv_panel_x(const hfv_panel *panel, double x) {
    return panel->box.x + panel->box.width * near_fraction(&panel->x, x);
}

double hfv_panel_y(const hfv_panel *panel, double y) {
    return panel->box.y + panel->box.height * (1 - near_fraction(&panel->y, y));
}

void hfv_panel_clip(const hfv_panel *panel) {
    cairo_t *cairo = panel->canvas->cairo;
    cairo_save(cairo);
    cairo_rectangle(cairo, panel->box.x, panel->box.y, panel->box.width, panel->box.height);
    cairo_clip(cairo);
}

static size_t ticks_of(const hfv_panel *panel, bool vertical, hfv_tick *ticks) {
    return vertical ? hfv_axis_ticks(&panel->y, panel->box.height / points_per_y_tick, ticks)
                    : hfv_axis_ticks(&panel->x, panel->box.width / points_per_x_tick, ticks);
}

/* Draws a line `length` into the panel from its left or bottom side. */
static void rule(const hfv_panel *panel, bool vertical, double value, double length) {
    const double left = panel->box.x, bottom = panel->box.y + panel->box.height;
    const double at = vertical ? hfv_panel_y(panel, value) : hfv_panel_x(panel, value);
    if (vertical)
        hfv_canvas_line(panel->canvas, left, at, left + length, at);
    else
        hfv_canvas_line(panel->canvas, at, bottom, at, bottom - length);
}

void hfv_panel_grid(const hfv_panel *panel) {
    cairo_set_line_width(panel->canvas->cairo, 0.5);
    for (int vertical = 0; vertical < 2; vertical++) {
        hfv_tick ticks[HFV_MAX_TICKS];
        const size_t count = ticks_of(panel, vertical, ticks);
        for (size_t i = 0; i < count; i++) {
            hfv_canvas_set_color(panel->canvas, HFV_INK, ticks[i].text[0] ? 0.2 : 0.07);
            rule(panel, vertical, ticks[i].value, vertical ? panel->box.width : panel->box.height);
        }
    }
}

static void draw_axis(const hfv_panel *panel, bool vertical) {
    const hfv_axis *axis = vertical ? &panel->y : &panel->x;
    const hfv_box box = panel->box;
    hfv_text_style style = number_style;
    style.anchor = vertical ? 1 : 0.5;
    hfv_tick ticks[HFV_MAX_TICKS];
    const size_t count = ticks_of(panel, vertical, ticks);
    double widest = 24;
    for (size_t i = 0; i < count; i++) {
        rule(panel, vertical, ticks[i].value, ticks[i].text[0] ? -tick_length : -tick_length / 2);
        if (axis->no_numbers) continue;
        const double x = vertical ? box.x - 6 : hfv_panel_x(panel, ticks[i].value);
        const double y = vertical ? hfv_panel_y(panel, ticks[i].value) : box.y + box.height + 12;
        widest = fmax(widest, hfv_canvas_text(panel->canvas, x, y, style, ticks[i].text));
    }
    if (!axis->label) return;
    style = (hfv_text_style){
        .anchor = 0.5, .upright = vertical, .max_width = (vertical ? box.height : box.width) + 30};
    hfv_canvas_text(panel->canvas, vertical ? box.x - widest - 18 : box.x + box.width / 2,
                    vertical ? box.y + box.height / 2 : box.y + box.height + 28, style,
                    axis->label);
}

void hfv_panel_frame(const hfv_panel *panel) {
    cairo_t *cairo = panel->canvas->cairo;
    const hfv_box box = panel->box;
    hfv_canvas_set_color(panel->canvas, HFV_INK, 1);
    cairo_set_line_width(cairo, 0.8);
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_stroke(cairo);
    draw_axis(panel, false);
    draw_axis(panel, true);
    if (panel->title)
        hfv_canvas_text(panel->canvas, box.x, box.y - 11,
                        (hfv_text_style){.bold = true, .max_width = box.width}, panel->title);
}

static void draw_marker(const hfv_canvas *canvas, const hfv_series *series, double x, double y) {
    static const struct {
        int corners;
        double first_turns, scale;
        double waist; /* If not zero, every other corner lies at this share of the radius. */
    } shapes[HFV_MARKER_COUNT] = {
        [HFV_MARKER_SQUARE] = {4, 0.125, 1.25, 0}, [HFV_MARKER_TRIANGLE] = {3, -0.25, 1.35, 0},
        [HFV_MARKER_DIAMOND] = {4, 0, 1.25, 0},    [HFV_MARKER_NABLA] = {3, 0.25, 1.35, 0},
        [HFV_MARKER_STAR] = {10, -0.25, 1.5, 0.4}, [HFV_MARKER_PLUS] = {8, 0, 1.5, 0.15},
        [HFV_MARKER_CROSS] = {8, 0.125, 1.5, 0.15}};
    if (series->marker == HFV_MARKER_NONE) return;
    cairo_t *cairo = canvas->cairo;
    cairo_new_path(cairo);
    if (series->marker == HFV_MARKER_CIRCLE) cairo_arc(cairo, x, y, marker_radius, 0, HFV_TAU);
    const int corners = shapes[series->marker].corners;
    const double waist = shapes[series->marker].waist;
    for (int i = 0; i < corners; i++) {
        const double radius =
            marker_radius * shapes[series->marker].scale * (i % 2 && waist > 0 ? waist : 1);
        const double radians = HFV_TAU * (shapes[series->marker].first_turns + (double)i / corners);
        cairo_line_to(cairo, x + radius * cos(radians), y + radius * sin(radians));
    }
    cairo_close_path(cairo);
    hfv_canvas_set_color(canvas, series->dashed ? HFV_WHITE : series->color, 1);
    cairo_fill_preserve(cairo);
    hfv_canvas_set_color(canvas, series->color, 1);
    cairo_set_line_width(cairo, 1);
    cairo_stroke(cairo);
}

static void stroke_line(const hfv_canvas *canvas, const hfv_series *series) {
    static const double patterns[][4] = {
        {0}, {4, 3, 4, 3}, {1.5, 2, 1.5, 2}, {7, 2, 1.5, 2}, {9, 2.5, 9, 2.5}};
    const size_t pattern = series->dashed ? 1 : series->pattern % HFV_COUNT(patterns);
    hfv_canvas_set_color(canvas, series->color, 1);
    cairo_set_line_width(canvas->cairo, series->dashed ? 1.1 : 1.5);
    cairo_set_dash(canvas->cairo, patterns[pattern], pattern ? 4 : 0, 0);
    cairo_stroke(canvas->cairo);
    cairo_set_dash(canvas->cairo, NULL, 0, 0);
}

static bool can_show(const hfv_axis *axis, double value) {
    return isfinite(hfv_axis_fraction(axis, value));
}

static bool is_inside(const hfv_axis *axis, double value) {
    return fabs(hfv_axis_fraction(axis, value) - 0.5) <= 0.5 + 1e-9;
}

static void draw_bar(const hfv_panel *panel, const hfv_point *point) {
    const bool is_off_scale = panel->y.log && point->y == 0;
    if (!is_off_scale && !(point->y_low < point->y_high)) return;
    const double x = hfv_panel_x(panel, point->x);
    const double bottom = hfv_panel_y(panel, is_off_scale ? panel->y.low : point->y_low);
    const double top = is_off_scale ? bottom - arrow_length : hfv_panel_y(panel, point->y_high);
    const double barb = is_off_scale ? bottom - 5 : bottom;
    hfv_canvas_line(panel->canvas, x, top, x, bottom);
    if (!is_off_scale)
        hfv_canvas_line(panel->canvas, x - bar_half_width, top, x + bar_half_width, top);
    cairo_move_to(panel->canvas->cairo, x - bar_half_width, barb);
    cairo_line_to(panel->canvas->cairo, x, bottom);
    cairo_line_to(panel->canvas->cairo, x + bar_half_width, barb);
    cairo_stroke(panel->canvas->cairo);
}

static bool is_or_adjoins_a_value(const hfv_series *series, size_t i) {
    const hfv_point *points = series->points;
    return points[i].y > 0 || (i > 0 && points[i - 1].y > 0) ||
           (i + 1 < series->count && points[i + 1].y > 0);
}

/* A dotted line from each arrow's neighbour tells whose arrow it is. */
static void lead_to_zeros(const hfv_panel *panel, const hfv_series *series) {
    cairo_t *cairo = panel->canvas->cairo;
    const hfv_point *points = series->points;
    for (size_t i = 1; i < series->count; i++) {
        if (!(fmax(points[i - 1].y, points[i].y) > 0 && points[i - 1].y * points[i].y == 0))
            continue;
        cairo_new_sub_path(cairo);
        for (size_t end = i - 1; end <= i; end++)
            cairo_line_to(cairo, hfv_panel_x(panel, points[end].x),
                          points[end].y > 0 ? hfv_panel_y(panel, points[end].y)
                                            : hfv_panel_y(panel, panel->y.low) - arrow_length);
    }
    cairo_set_dash(cairo, (const double[]){0.8, 2.2}, 2, 0);
    cairo_stroke(cairo);
    cairo_set_dash(cairo, NULL, 0, 0);
}

void hfv_panel_series(const hfv_panel *panel, const hfv_series *series) {
    cairo_t *cairo = panel->canvas->cairo;
    const hfv_point *points = series->points;
    hfv_panel_clip(panel);
    for (size_t i = 0; i < series->count; i++) {
        if (can_show(&panel->x, points[i].x) && can_show(&panel->y, points[i].y))
            cairo_line_to(cairo, hfv_panel_x(panel, points[i].x), hfv_panel_y(panel, points[i].y));
        else
            cairo_new_sub_path(cairo);
    }
    stroke_line(panel->canvas, series);
    hfv_canvas_set_color(panel->canvas, series->color, 0.7);
    cairo_set_line_width(cairo, 0.8);
    for (size_t i = 0; i < series->count; i++)
        if (!panel->y.log || is_or_adjoins_a_value(series, i)) draw_bar(panel, &points[i]);
    if (panel->y.log) lead_to_zeros(panel, series);
    cairo_restore(cairo);
    for (size_t i = 0; i < series->count; i++)
        if (is_inside(&panel->x, points[i].x) && is_inside(&panel->y, points[i].y))
            draw_marker(panel->canvas, series, hfv_panel_x(panel, points[i].x),
                        hfv_panel_y(panel, points[i].y));
}

void hfv_panel_scatter(const hfv_panel *panel, const float *pairs, size_t count, hfv_color color) {
    cairo_t *cairo = panel->canvas->cairo;
    hfv_panel_clip(panel);
    hfv_canvas_set_color(panel->canvas, color, hfv_clamp(20 / sqrt((double)count), 0.15, 0.8));
    for (size_t i = 0; i < count; i++) {
        const double x = pairs[2 * i], y = pairs[2 * i + 1];
        if (!is_inside(&panel->x, x) || !is_inside(&panel->y, y)) continue;
        cairo_rectangle(cairo, hfv_panel_x(panel, x) - 0.75, hfv_panel_y(panel, y) - 0.75, 1.5,
                        1.5);
        cairo_fill(cairo);
    }
    cairo_restore(cairo);
}

void hfv_panel_shade(const hfv_panel *panel, double x0, double x1, double y0, double y1,
                     hfv_color color, double opacity) {
    const double left = hfv_panel_x(panel, x0), bottom = hfv_panel_y(panel, y0);
    hfv_panel_clip(panel);
    hfv_canvas_set_color(panel->canvas, color, opacity);
    cairo_rectangle(panel->canvas->cairo, left, bottom, hfv_panel_x(panel, x1) - left,
                    hfv_panel_y(panel, y1) - bottom);
    cairo_fill(panel->canvas->cairo);
    cairo_restore(panel->canvas->cairo);
}

double hfv_legend_draw(const hfv_canvas *canvas, hfv_box box, const hfv_series *series,
                       size_t count) {
    const double indent = legend_sample_width + 6;
    hfv_text_style style = number_style;
    style.max_width = box.width - indent;
    double column_width = 0;
    for (size_t i = 0; i < count; i++)
        if (series[i].label)
            column_width =
                fmax(column_width, hfv_canvas_text_width(canvas, style, series[i].label));
    column_width += indent + legend_gap;
    const size_t columns = (size_t)fmax(1, (box.width + legend_gap) / column_width);

    size_t drawn = 0, rows = 0;
    for (size_t i = 0; i < count; i++) {
        if (!series[i].label) continue;
        const size_t column = drawn++ % columns;
        rows += column == 0;
        const double x = box.x + (double)column * column_width;
        const double y = box.y + ((double)rows - 0.5) * legend_row_height;
        cairo_move_to(canvas->cairo, x, y);
        cairo_line_to(canvas->cairo, x + legend_sample_width, y);
        stroke_line(canvas, &series[i]);
        draw_marker(canvas, &series[i], x + legend_sample_width / 2, y);
        hfv_canvas_text(canvas, x + indent, y, style, series[i].label);
    }
    return (double)rows * legend_row_height;
}

double hfv_legend_height(double width, const hfv_series *series, size_t count) {
    hfv_canvas scratch = hfv_canvas_create(1, 1);
    const double height = hfv_legend_draw(&scratch, (hfv_box){.width = width}, series, count);
    hfv_canvas_destroy(&scratch);
    return height;
}
