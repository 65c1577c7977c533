#include "tests/bench/freedv/curves.h"

#include "apps/plot/panel.h"
#include "dsp/maths.h"

#include <err.h>
#include <limits.h>
#include <stdio.h>

enum { COLUMNS = 2 };
static const double panel_width = 400, panel_height = 270, foot_height = 44;

static void write_row(hfv_output_file *file, const contest *c, contender who, size_t point) {
    const hfv_trials trials = contest_trials(c, who, point);
    const hfv_estimate loss = hfv_measure_estimate(&trials, HFV_MEASURE_LOSS);
    const hfv_estimate stoi = hfv_measure_estimate(&trials, HFV_MEASURE_STOI);
    hfv_output_file_printf(
        file, "%s,%s,%s,%g,%.2f,%.0f,%.0f,%.4g,%.4g,%.4g,%.4f,%.4f,%.4f\n", c->profile,
        c->equal_peak ? "peak" : "average", contender_names[who], contest_level_db(c, point),
        hfv_trials_total(&trials, HFV_TALLY_SNR_DB) / (double)trials.count,
        hfv_trials_total(&trials, HFV_TALLY_FRAMES), hfv_trials_total(&trials, HFV_TALLY_LOST),
        loss.value, loss.low, loss.high, stoi.value, stoi.low, stoi.high);
}

void curves_save_csv(const contest *contests, size_t count, const char *folder) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/curves.csv", folder);
    hfv_error error;
    hfv_endpoint_options options;
    hfv_endpoint_options_init(&options);
    hfv_output_file *file = hfv_output_file_open(path, &options, HFV_OUTPUT_WHOLE, &error);
    if (!file) errx(1, "%s", error.text);
    hfv_output_file_printf(file, "profile,equal_power,modem,level_db,snr_db,frames,lost,loss_rate,"
                                 "loss_rate_low,loss_rate_high,stoi,stoi_low,stoi_high\n");
    for (size_t i = 0; i < count; i++)
        for (contender who = 0; who < CONTENDER_COUNT; who++)
            for (size_t point = 0; point < CONTEST_POINTS; point++)
                write_row(file, &contests[i], who, point);
    if (!hfv_output_file_commit(file, &error)) errx(1, "%s", error.text);
    hfv_output_file_close(file);
}

/* Mode 2400 leaves over half of its bits unprotected, so exact frames say little about it. */
static hfv_series series_of(contender who, hfv_measure_id measure) {
    const bool shown = measure == HFV_MEASURE_STOI || who != CONTENDER_2400;
    return (hfv_series){.label = shown ? contender_names[who] : NULL,
                        .color = hfv_series_color(who == CONTENDER_800 ? 0 : CONTENDER_COUNT - who),
                        .marker = (hfv_marker)(HFV_MARKER_CIRCLE + who)};
}

static void draw_contest(const hfv_canvas *canvas, hfv_box cell, const contest *c,
                         hfv_measure_id measure) {
    char title[64];
    snprintf(title, sizeof title, "Channel %s, equal %s power", c->profile,
             c->equal_peak ? "peak" : "average");
    const hfv_panel panel = {
        canvas, hfv_panel_box(cell), title,
        (hfv_axis){.label = c->equal_peak ? "Peak SNR in 3 kHz (dB)" : "SNR in 3 kHz (dB)",
                   .low = c->first_db - c->step_db / 4,
                   .high = contest_level_db(c, CONTEST_POINTS - 1) + c->step_db / 4},
        measure == HFV_MEASURE_STOI
            ? (hfv_axis){.label = "STOI", .low = 0, .high = 1}
            : (hfv_axis){.label = "Frames lost or wrong", .low = 1e-4, .high = 1, .log = true}};
    hfv_panel_grid(&panel);
    hfv_panel_frame(&panel);
    for (contender who = 0; who < CONTENDER_COUNT; who++) {
        hfv_point points[CONTEST_POINTS];
        for (size_t i = 0; i < CONTEST_POINTS; i++) {
            const hfv_trials trials = contest_trials(c, who, i);
            const hfv_estimate estimate = hfv_measure_estimate(&trials, measure);
            points[i] =
                (hfv_point){contest_level_db(c, i), estimate.value, estimate.low, estimate.high};
        }
        hfv_series series = series_of(who, measure);
        series.points = points;
        series.count = CONTEST_POINTS;
        if (series.label) hfv_panel_series(&panel, &series);
    }
}

void curves_save_plots(const contest *contests, size_t count, hfv_measure_id measure,
                       const char *folder) {
    const size_t rows = (count + COLUMNS - 1) / COLUMNS;
    const double foot = (double)rows * panel_height;
    hfv_canvas canvas = hfv_canvas_create(COLUMNS * panel_width, foot + foot_height);
    for (size_t i = 0; i < count; i++) {
        const size_t row = i / COLUMNS, column = i % COLUMNS;
        const hfv_box cell = {(double)column * panel_width, (double)row * panel_height, panel_width,
                              panel_height};
        draw_contest(&canvas, cell, &contests[i], measure);
    }
    hfv_series legend[CONTENDER_COUNT];
    for (contender who = 0; who < CONTENDER_COUNT; who++) legend[who] = series_of(who, measure);
    const hfv_box box = hfv_panel_box((hfv_box){0, 0, canvas.width, canvas.height});
    hfv_legend_draw(&canvas, (hfv_box){box.x, foot + 2, box.width, 0}, legend, CONTENDER_COUNT);
    char caption[160];
    snprintf(caption, sizeof caption,
             "%.0f s of speech a point, lookahead %g s. Bars are 95 %% intervals.%s",
             contests->sweep.seconds, contests->sweep.lookaheads_s.values[0],
             measure == HFV_MEASURE_STOI ? "" : " An arrow marks a fall to zero.");
    hfv_canvas_text(&canvas, box.x, canvas.height - 13,
                    (hfv_text_style){.size = 9, .color = HFV_GREY}, caption);

    static const char *const extensions[] = {"png", "svg"};
    for (size_t i = 0; i < HFV_COUNT(extensions); i++) {
        char path[PATH_MAX];
        hfv_error error;
        snprintf(path, sizeof path, "%s/%s.%s", folder, hfv_measures[measure].column,
                 extensions[i]);
        if (!hfv_canvas_save(&canvas, path, NULL, &error)) errx(1, "%s", error.text);
    }
    hfv_canvas_destroy(&canvas);
}
