#include "apps/plot/signal_panels.h"

#include "dsp/maths.h"
#include "link/modes.h"

#include <stdio.h>

enum { MAX_POINTS = 2048 };

/* Keeps a steady value from filling the panel with its jitter. */
static void widen(hfv_axis *axis, double min_span) {
    const double lacking = min_span - (axis->high - axis->low);
    if (lacking > 0 && isfinite(lacking)) {
        axis->low -= lacking / 2;
        axis->high += lacking / 2;
    }
    hfv_axis_round(axis);
}

void hfv_draw_trend(hfv_panel panel, const hfv_plot_summary *summaries, size_t count, size_t row) {
    panel.y = hfv_axis_empty(panel.y.label, false);
    for (size_t i = 0; i < count; i++)
        for (size_t column = 0; column < hfv_strip_columns(&summaries[i].trend); column++)
            hfv_axis_include(&panel.y, hfv_strip_mean(&summaries[i].trend, column, row));
    widen(&panel.y, 6);
    hfv_panel_grid(&panel);
    for (size_t i = 0; i < count; i++) {
        const hfv_strip *trend = &summaries[i].trend;
        hfv_point points[MAX_POINTS];
        hfv_series series = {.points = points,
                             .count = hfv_min_size(hfv_strip_columns(trend), MAX_POINTS),
                             .color = hfv_transmission_color(&summaries[i].heard)};
        double sum = 0;
        for (size_t column = 0; column < series.count; column++) {
            points[column] = (hfv_point){.x = hfv_strip_time_s(trend, (double)column + 0.5),
                                         .y = hfv_strip_mean(trend, column, row)};
            sum += points[column].y;
        }
        const double width = hfv_panel_x(&panel, hfv_strip_time_s(trend, (double)series.count)) -
                             hfv_panel_x(&panel, trend->start_s);
        if (width < 5 && series.count > 0) { /* Too short to show as a line. */
            points[0] =
                (hfv_point){.x = points[series.count / 2].x, .y = sum / (double)series.count};
            series.count = 1;
            series.marker = HFV_MARKER_CIRCLE;
        }
        hfv_panel_series(&panel, &series);
    }
    hfv_panel_frame(&panel);
}

static void draw_title(const hfv_panel *panel, double lift, const char *subject,
                       const hfv_plot_detail *detail) {
    char title[64];
    snprintf(title, sizeof title, "%s of #%u", subject, detail->summary.heard.signal.id);
    hfv_canvas_text(panel->canvas, panel->box.x, panel->box.y - 11 - lift,
                    (hfv_text_style){.bold = true, .max_width = panel->box.width}, title);
}

bool hfv_draw_opening(const hfv_canvas *canvas, hfv_box box, const hfv_plot_detail *detail) {
    const hfv_heard *heard = &detail->summary.heard;
    const hfv_strip *powers = &detail->opening.powers;
    box.y += HFV_RIBBON_HEIGHT;
    box.height -= HFV_RIBBON_HEIGHT;
    hfv_panel panel = {.canvas = canvas,
                       .box = box,
                       .x = {.label = "Time from its start (s)", .low = -0.1, .high = 1.9},
                       .y = {.label = "Audio (kHz)", .high = 3.5}};
    hfv_panel in_recording = panel;
    in_recording.x.low += heard->signal.start_s;
    in_recording.x.high += heard->signal.start_s;
    if (powers->given > 0 && !hfv_panel_waterfall(&in_recording, &detail->opening, 0, NULL))
        return false;
    hfv_panel_ribbon(&in_recording, heard);
    hfv_panel_frame(&panel);
    draw_title(&panel, HFV_RIBBON_HEIGHT, heard->signal.preamble ? "Preamble" : "Late entry",
               detail);
    return true;
}

void hfv_draw_constellation(const hfv_canvas *canvas, hfv_box box, const hfv_plot_detail *detail) {
    const hfv_heard *heard = &detail->summary.heard;
    const double reach = 2, cross = 3.5;
    const hfv_panel panel = {.canvas = canvas,
                             .box = box,
                             .x = {.label = "In phase", .low = -reach, .high = reach},
                             .y = {.label = "Quadrature", .low = -reach, .high = reach}};
    hfv_panel_grid(&panel);
    hfv_panel_scatter(&panel, detail->dots[0], detail->dot_count, hfv_transmission_color(heard));
    for (int dibit = 0; dibit < 4; dibit++) {
        const float complex ideal = hfv_phasor(heard->signal.phase_map.degrees[dibit] / 360.0);
        const double x = hfv_panel_x(&panel, crealf(ideal)), y = hfv_panel_y(&panel, cimagf(ideal));
        hfv_canvas_set_color(canvas, HFV_INK, 1);
        cairo_set_line_width(canvas->cairo, 1);
        hfv_canvas_line(canvas, x - cross, y, x + cross, y);
        hfv_canvas_line(canvas, x, y - cross, x, y + cross);
    }
    hfv_panel_frame(&panel);
    draw_title(&panel, 0, "Phase changes", detail);
}

bool hfv_draw_fading(const hfv_canvas *canvas, hfv_box box, const hfv_plot_detail *detail) {
    const hfv_waterfall *snrs = &detail->tone_snrs;
    const hfv_strip *powers = &snrs->powers;
    const hfv_panel panel = {
        .canvas = canvas,
        .box = box,
        .x = {.label = "Time in the recording (s)",
              .low = powers->start_s,
              .high = powers->start_s + fmax((double)powers->given * powers->step_s, 0.1)},
        .y = {.label = "Tone as sent (kHz)",
              .low = snrs->low_hz / 1000,
              .high = (snrs->low_hz + (double)powers->rows * snrs->row_hz) / 1000}};
    if (powers->given > 0 && !hfv_panel_waterfall(&panel, snrs, 0, "SNR (dB)")) return false;
    hfv_panel_frame(&panel);
    draw_title(&panel, 0, "Channel estimate", detail);
    return true;
}

static double mean_snr_db(const hfv_strip *snrs, size_t tone) {
    double sum = 0;
    for (size_t column = 0; column < hfv_strip_columns(snrs); column++)
        sum += snrs->sums[column * snrs->rows + tone];
    return snrs->given ? fmax(hfv_power_to_db(sum / (double)snrs->given), -20) : 0;
}

void hfv_draw_tones(const hfv_canvas *canvas, hfv_box box, const hfv_plot_detail *detail) {
    const hfv_waterfall *snrs = &detail->tone_snrs;
    hfv_panel panel = {.canvas = canvas,
                       .box = box,
                       .x = {.label = "Tone as sent (kHz)", .low = 0.5, .high = 3},
                       .y = {.label = "SNR in its bin (dB)", .high = 5}};
    for (size_t tone = 0; tone < snrs->powers.rows; tone++)
        hfv_axis_include(&panel.y, mean_snr_db(&snrs->powers, tone));
    hfv_axis_round(&panel.y);
    hfv_panel_grid(&panel);
    for (size_t tone = 0; tone < snrs->powers.rows; tone++) {
        const double khz = (snrs->low_hz + ((double)tone + 0.5) * snrs->row_hz) / 1000;
        const double half = 0.36 * snrs->row_hz / 1000, snr_db = mean_snr_db(&snrs->powers, tone);
        hfv_panel_shade(&panel, khz - half, khz + half, fmin(0, snr_db), fmax(0, snr_db),
                        hfv_transmission_color(&detail->summary.heard), 0.9);
    }
    hfv_panel_frame(&panel);
    draw_title(&panel, 0, "Tones", detail);
}

/* Digital silence breaks the line, rather than stretching the axis. */
static double level_db(double power) {
    return power > 1e-25 ? hfv_power_to_db(power) : NAN;
}

static void draw_levels(hfv_panel *panel, const hfv_series *series, size_t count) {
    panel->y = hfv_axis_empty("dBFS", false);
    for (size_t s = 0; s < count; s++)
        for (size_t i = 0; i < series[s].count; i++)
            hfv_axis_include(&panel->y, series[s].points[i].y);
    widen(&panel->y, 10);
    hfv_panel_grid(panel);
    for (size_t s = 0; s < count; s++) hfv_panel_series(panel, &series[s]);
    hfv_panel_frame(panel);
}

void hfv_draw_level(hfv_panel panel, const hfv_waterfall *waterfall) {
    const hfv_strip *powers = &waterfall->powers;
    hfv_point points[MAX_POINTS];
    const hfv_series series = {.points = points,
                               .count = hfv_min_size(hfv_strip_columns(powers), MAX_POINTS),
                               .color = hfv_series_color(0)};
    for (size_t column = 0; column < series.count; column++) {
        double power = 0;
        for (size_t row = 0; row < powers->rows; row++)
            power += hfv_strip_mean(powers, column, row);
        points[column] =
            (hfv_point){.x = hfv_strip_time_s(powers, (double)column + 0.5), .y = level_db(power)};
    }
    draw_levels(&panel, &series, 1);
}

void hfv_draw_spectrum(hfv_panel panel, const hfv_waterfall *waterfall, double origin_hz) {
    const hfv_strip *powers = &waterfall->powers;
    const size_t columns = hfv_strip_columns(powers);
    hfv_point peaks[HFV_PLOT_WATERFALL_ROWS], means[HFV_PLOT_WATERFALL_ROWS];
    for (size_t row = 0; row < powers->rows; row++) {
        double peak = 0, sum = 0;
        for (size_t column = 0; column < columns; column++) {
            peak = fmax(peak, hfv_strip_mean(powers, column, row));
            sum += hfv_strip_mean(powers, column, row);
        }
        const double khz =
            (origin_hz + waterfall->low_hz + ((double)row + 0.5) * waterfall->row_hz) / 1000;
        peaks[row] = (hfv_point){.x = khz, .y = level_db(peak)};
        means[row] = (hfv_point){.x = khz, .y = level_db(sum / (double)columns)};
    }
    const hfv_series series[] = {
        {.label = "peak", .points = peaks, .count = powers->rows, .color = hfv_series_color(1)},
        {.label = "mean", .points = means, .count = powers->rows, .color = hfv_series_color(0)}};
    draw_levels(&panel, series, HFV_COUNT(series));
    const hfv_box legend = {panel.box.x + panel.box.width - 170, panel.box.y - 19, 170, 0};
    hfv_legend_draw(panel.canvas, legend, series, HFV_COUNT(series));
}
