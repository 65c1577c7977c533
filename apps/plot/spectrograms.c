#include "apps/plot/spectrograms.h"

#include "apps/plot/heat_map.h"
#include "dsp/fft.h"
#include "dsp/maths.h"
#include "dsp/window.h"

#include <stdlib.h>

enum { COLUMNS = 640, ROWS = 128 };
static const double top_hz = 4000, page_width = 760, panel_height = 128;

/* Fills a column with the power spectrum, in dB, of the Hann window about sample `middle`. */
static void measure_column(const hfv_spectrogram_panel *recording, hfv_fft *fft, double middle,
                           float *column) {
    for (size_t i = 0; i < fft->size; i++) {
        const double at = middle + (double)i - (double)fft->size / 2;
        const bool inside = at >= 0 && at < (double)recording->count;
        fft->real[i] = inside ? hfv_hann(i, fft->size) * recording->samples[(size_t)at] : 0;
    }
    hfv_fft_run(fft);
    const bool ended = middle >= (double)recording->count;
    for (size_t row = 0; row < ROWS; row++)
        column[row] =
            ended || row > fft->size / 2 ? NAN : (float)hfv_power_to_db(hfv_power(fft->out[row]));
}

static bool draw(const hfv_panel *panel, const hfv_spectrogram_panel *recording, float *levels) {
    hfv_fft *fft =
        hfv_fft_create((size_t)lround(recording->rate_hz * ROWS / top_hz), HFV_FFT_REAL_FORWARD);
    if (!fft) return false;
    const double samples_per_column = panel->x.high * recording->rate_hz / COLUMNS;
    for (size_t column = 0; column < COLUMNS; column++)
        measure_column(recording, fft, ((double)column + 0.5) * samples_per_column,
                       levels + column * ROWS);
    hfv_fft_destroy(fft);

    /* Against the mean, since a few loud harmonics would leave all the rest dark. */
    double sum = 0, cells = 1;
    for (size_t i = 0; i < COLUMNS * ROWS; i++) {
        if (isnan(levels[i])) continue;
        sum += hfv_db_to_power(levels[i]);
        cells += 1;
    }
    const float mean_db = (float)fmax(hfv_power_to_db(sum / cells), -100);
    for (size_t i = 0; i < COLUMNS * ROWS; i++) levels[i] -= mean_db;
    const hfv_heat_map map = {.values = levels,
                              .columns = COLUMNS,
                              .rows = ROWS,
                              .x1 = panel->x.high,
                              .y1 = panel->y.high,
                              .scale = {.label = "dB", .low = -45, .high = 15}};
    hfv_panel_heat_map(panel, &map);
    hfv_panel_frame(panel);
    hfv_panel_color_bar(panel, &map.scale);
    return true;
}

bool hfv_spectrograms_save(const hfv_spectrogram_panel *recordings, size_t count, const char *path,
                           const hfv_endpoint_options *options, hfv_error *error) {
    const double footer = 34;
    double longest_s = 0.1;
    for (size_t i = 0; i < count; i++)
        longest_s = fmax(longest_s, (double)recordings[i].count / recordings[i].rate_hz);
    hfv_canvas canvas = hfv_canvas_create(page_width, (double)count * panel_height + footer);
    float *levels = malloc(sizeof(float[COLUMNS][ROWS]));
    bool drawn = levels != NULL;
    for (size_t i = 0; drawn && i < count; i++) {
        const bool last = i + 1 == count;
        const hfv_panel panel = {
            .canvas = &canvas,
            .box = hfv_panel_box((hfv_box){0, (double)i * panel_height,
                                           page_width - HFV_COLOR_BAR_WIDTH + 14,
                                           panel_height + footer}),
            .title = recordings[i].title,
            .x = {.label = last ? "Time (s)" : NULL, .high = longest_s, .no_numbers = !last},
            .y = {.label = "kHz", .high = top_hz / 1000}};
        drawn = draw(&panel, &recordings[i], levels);
    }
    const bool saved = drawn ? hfv_canvas_save(&canvas, path, options, error)
                             : hfv_fail(error, "%s: out of memory", path);
    free(levels);
    hfv_canvas_destroy(&canvas);
    return saved;
}
