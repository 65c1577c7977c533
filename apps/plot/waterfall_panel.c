#include "apps/plot/signal_panels.h"

#include "apps/plot/heat_map.h"
#include "dsp/maths.h"
#include "link/modes.h"

#include <stdio.h>
#include <stdlib.h>

enum { FLOOR_DB = -250, LEVELS = 400 };

/* Of a preamble's parts in turn, and last of what follows it. */
static const hfv_color part_colors[] = {{0.99, 0.80, 0.54},
                                        {0.96, 0.64, 0.60},
                                        {0.82, 0.72, 0.91},
                                        {0.64, 0.81, 0.94},
                                        {0.70, 0.88, 0.72}};
enum { VOICE_PART = HFV_COUNT(part_colors) - 1 };

hfv_color hfv_transmission_color(const hfv_heard *heard) {
    return hfv_series_color(heard->signal.id - 1);
}

/* From just under the noise to the strongest cells. Digital silence is left out of the count. */
static hfv_axis level_scale(const float *levels_db, size_t count, const char *unit) {
    size_t histogram[LEVELS] = {0}, total = 0, below = 0;
    for (size_t i = 0; i < count; i++) {
        if (!(levels_db[i] > FLOOR_DB)) continue;
        histogram[hfv_clamp_int((int)(levels_db[i] - FLOOR_DB), 0, LEVELS - 1)]++;
        total++;
    }
    double low_db = -120, high_db = -100;
    for (int level = 0; level < LEVELS; below += histogram[level++]) {
        if ((double)below < 0.15 * (double)total) low_db = FLOOR_DB + level;
        if ((double)below < 0.998 * (double)total) high_db = FLOOR_DB + level + 1;
    }
    low_db = fmax(low_db, high_db - 55);
    return (hfv_axis){.label = unit, .low = low_db, .high = fmax(high_db, low_db + 20)};
}

bool hfv_panel_waterfall(const hfv_panel *panel, const hfv_waterfall *waterfall, double origin_hz,
                         const char *unit) {
    const hfv_strip *powers = &waterfall->powers;
    const size_t columns = hfv_strip_columns(powers), rows = powers->rows;
    float *levels_db = malloc((columns * rows + 1) * sizeof(float));
    if (!levels_db) return false;
    for (size_t i = 0; i < columns * rows; i++)
        levels_db[i] = (float)hfv_power_to_db(hfv_strip_mean(powers, i / rows, i % rows));
    const double low_hz = origin_hz + waterfall->low_hz;
    const hfv_heat_map map = {.values = levels_db,
                              .columns = columns,
                              .rows = rows,
                              .x0 = powers->start_s,
                              .x1 = hfv_strip_time_s(powers, (double)columns),
                              .y0 = low_hz / 1000,
                              .y1 = (low_hz + (double)rows * waterfall->row_hz) / 1000,
                              .scale = level_scale(levels_db, columns * rows, unit)};
    const hfv_color lowest_level = {0.267, 0.004, 0.329};
    hfv_panel_shade(panel, -INFINITY, INFINITY, -INFINITY, INFINITY, lowest_level, 1);
    hfv_panel_heat_map(panel, &map);
    if (unit) hfv_panel_color_bar(panel, &map.scale);
    free(levels_db);
    return true;
}

static hfv_preamble_part part_of(const hfv_transmission *signal, size_t part) {
    const hfv_waveform *waveform = hfv_waveform_of(signal->mode);
    for (size_t i = 0; waveform->parts && waveform->parts[i].name; i++)
        if (i == part) return waveform->parts[i];
    return (hfv_preamble_part){signal->mode == HFV_MODE_OPAQUE ? "payload" : "voice",
                               waveform->preamble_s};
}

/* Where a part begins on the canvas; one past the last is where the transmission ends. */
static double part_x(const hfv_panel *panel, const hfv_transmission *signal, size_t part) {
    const double start_s = signal->start_s + (signal->preamble ? part_of(signal, part).start_s : 0);
    const double x =
        hfv_panel_x(panel, part > VOICE_PART ? signal->end_s : fmin(start_s, signal->end_s));
    return hfv_clamp(x, panel->box.x, panel->box.x + panel->box.width);
}

static void draw_tag(const hfv_panel *panel, const hfv_heard *heard, double x, double y) {
    const hfv_canvas *canvas = panel->canvas;
    const hfv_text_style style = {.size = 9, .bold = true, .color = HFV_WHITE};
    char text[16];
    snprintf(text, sizeof text, "#%u", heard->signal.id);
    const double height = 12, width = hfv_canvas_text_width(canvas, style, text) + 6;
    x = fmin(x, panel->box.x + panel->box.width - width);
    y = fmax(y - height, panel->box.y);
    hfv_canvas_set_color(canvas, hfv_transmission_color(heard), 1);
    cairo_rectangle(canvas->cairo, x, y, width, height);
    cairo_fill(canvas->cairo);
    hfv_canvas_text(canvas, x + 3, y + height / 2, style, text);
}

void hfv_panel_outline(const hfv_panel *panel, const hfv_heard *heard, double y0, double y1) {
    const double clearance = 2, min_preamble_width = 24;
    const hfv_canvas *canvas = panel->canvas;
    const hfv_transmission *signal = &heard->signal;
    const double top = hfv_panel_y(panel, fmax(y0, y1)) - clearance;
    const double bottom = hfv_panel_y(panel, fmin(y0, y1)) + clearance;
    const double left = part_x(panel, signal, 0), right = part_x(panel, signal, VOICE_PART + 1);
    hfv_panel_clip(panel);
    hfv_canvas_set_color(canvas, HFV_WHITE, 1);
    cairo_set_line_width(canvas->cairo, 0.9);
    cairo_rectangle(canvas->cairo, left, top, right - left, bottom - top);
    cairo_stroke(canvas->cairo);
    cairo_set_dash(canvas->cairo, (const double[]){2, 2}, 2, 0);
    const bool roomy = part_x(panel, signal, VOICE_PART) - left >= min_preamble_width;
    for (size_t part = 1; roomy && part <= VOICE_PART; part++) {
        const double x = part_x(panel, signal, part);
        hfv_canvas_line(canvas, x, top, x, bottom);
    }
    cairo_restore(canvas->cairo);
    draw_tag(panel, heard, left - 0.45, top);
}

void hfv_panel_ribbon(const hfv_panel *panel, const hfv_heard *heard) {
    const hfv_canvas *canvas = panel->canvas;
    const double top = panel->box.y - HFV_RIBBON_HEIGHT;
    const hfv_text_style style = {.size = 7.5, .anchor = 0.5};
    for (size_t part = 0; part <= VOICE_PART; part++) {
        const double left = part_x(panel, &heard->signal, part);
        const double width = part_x(panel, &heard->signal, part + 1) - left;
        hfv_canvas_set_color(canvas, part_colors[part], 1);
        cairo_rectangle(canvas->cairo, left, top, width, HFV_RIBBON_HEIGHT);
        cairo_fill(canvas->cairo);
        const char *name = part_of(&heard->signal, part).name;
        if (hfv_canvas_text_width(canvas, style, name) < width)
            hfv_canvas_text(canvas, left + width / 2, top + HFV_RIBBON_HEIGHT / 2, style, name);
    }
}
