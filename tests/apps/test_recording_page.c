#include "apps/plot/log.h"
#include "dsp/maths.h"
#include "tests/support/command.h"

#include <cairo.h>
#include <criterion/criterion.h>
#include <string.h>

TestSuite(recording_page, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 60);

static hfv_source source_at(double rate_hz, bool iq) {
    hfv_source source;
    hfv_source_init(&source, NULL, "<a & b>.wav");
    source.info.rate_hz = rate_hz;
    source.info.iq = iq;
    return source;
}

static void push_tone(hfv_plot_log *log, double frequency_hz, double length_s) {
    const hfv_source_info info = log->source;
    for (int i = 0; i < length_s * info.rate_hz; i++) {
        const float complex z = 0.1f * hfv_phasor(i * frequency_hz / info.rate_hz);
        hfv_plot_log_samples(log, &info, &(hfv_block){.count = 1}, (float[]){crealf(z), cimagf(z)});
    }
}

static double strongest_hz(const hfv_waterfall *waterfall, size_t column) {
    size_t best = 0;
    for (size_t row = 0; row < waterfall->powers.rows; row++)
        if (hfv_strip_mean(&waterfall->powers, column, row) >
            hfv_strip_mean(&waterfall->powers, column, best))
            best = row;
    return waterfall->low_hz + ((double)best + 0.5) * waterfall->row_hz;
}

static void hear(hfv_plot_log *log, const hfv_heard *heard, int frames) {
    for (int i = 0; i < frames; i++)
        hfv_plot_log_frame(log, heard, &(hfv_rx_diagnostics){.snr_db = 9});
    hfv_plot_log_end(log, heard);
}

static int png_height(const char *path) {
    cairo_surface_t *image = cairo_image_surface_create_from_png(path);
    const int height = cairo_image_surface_get_height(image);
    cairo_surface_destroy(image);
    return height;
}

Test(recording_page, a_strip_keeps_its_size_its_means_and_its_times) {
    hfv_strip strip;
    cr_assert(hfv_strip_init(&strip, 1, 4, 10, 0.5));
    for (int i = 0; i < 18; i++) hfv_strip_add(&strip, (float[]){(float)i});
    cr_expect_eq(hfv_strip_columns(&strip), 3);
    cr_expect(hfv_strip_mean(&strip, 1, 0) == 11.5 && hfv_strip_mean(&strip, 2, 0) == 16.5);
    cr_expect_eq(hfv_strip_time_s(&strip, 1), 14);
    hfv_strip_release(&strip);
}

Test(recording_page, the_neural_mode_shows_each_of_its_tones_where_it_was_sent) {
    const hfv_source source = source_at(8000, false);
    hfv_plot_log *log = hfv_plot_log_create(&source.info);
    const hfv_heard heard = {.signal = {.id = 1, .mode = HFV_MODE_NEURAL, .end_s = 0.4}};
    push_tone(log, 1500, 0.5);
    for (int i = 0; i < 10; i++)
        hfv_plot_log_frame(log, &heard, &(hfv_rx_diagnostics){.neural_tone_snr_db[55] = 20});
    hfv_plot_log_end(log, &heard);
    cr_expect_float_eq(strongest_hz(&log->last->tone_snrs, 9), 1500 + 27.5 * 27.69, 1);
    cr_expect_eq(log->last->dot_count, 0);
    hfv_error error;
    cr_expect(hfv_recording_page_save(log, "page.pdf", NULL, &error), "%s", error.text);
    cr_expect_arr_eq(test_file_contents("page.pdf", NULL), "%PDF", 4);
    hfv_plot_log_destroy(log);
}

Test(recording_page, a_lower_sideband_found_late_is_shown_from_its_start_in_audio_frequencies) {
    const hfv_source source = source_at(48000, true);
    hfv_plot_log *log = hfv_plot_log_create(&source.info);
    push_tone(log, -11000, 1);
    push_tone(log, -12000, 2);
    const hfv_transmission signal = {.id = 1,
                                     .start_s = 0.5,
                                     .end_s = 2.9,
                                     .preamble = true,
                                     .sideband = HFV_SIDEBAND_LOWER,
                                     .dial_offset_hz = -10000};
    const hfv_heard heard = hfv_heard_in(&signal, &source.info);
    hear(log, &heard, 38);
    cr_expect_float_eq(strongest_hz(&log->waterfall, 10), -11000, log->waterfall.row_hz);
    cr_expect_float_eq(strongest_hz(&log->last->opening, 10), 1000, 24);
    cr_expect_float_eq(strongest_hz(&log->last->whole, 150), 2000, 24);
    hfv_error error;
    cr_expect(hfv_transmission_page_save(log, "a.png", NULL, &error), "%s", error.text);
    cr_expect_gt(png_height("a.png"), 1000);
    hfv_plot_log_destroy(log);
}

Test(recording_page, it_is_drawn_for_no_samples_and_for_more_transmissions_than_are_kept) {
    const hfv_source source = source_at(8000, false);
    hfv_plot_log *log = hfv_plot_log_create(&source.info);
    hfv_error error;
    cr_expect(hfv_recording_page_save(log, "none.svg", NULL, &error), "%s", error.text);
    cr_expect(strstr(test_file_contents("none.svg", NULL), "</svg>"));
    push_tone(log, 1000, 0.5);
    for (unsigned id = 1; id <= HFV_PLOT_MAX_TRANSMISSIONS + 1; id++) {
        const hfv_heard heard = hfv_heard_in(
            &(hfv_transmission){.id = id, .start_s = 0.49, .end_s = 0.5}, &source.info);
        hear(log, &heard, id == 7 ? 3 : (int)id % 2);
    }
    cr_expect_eq(log->longest->summary.heard.signal.id, 7);
    cr_expect(hfv_recording_page_save(log, "many.png", NULL, &error), "%s", error.text);
    cr_expect_gt(png_height("many.png"), 1000);
    hfv_plot_log_destroy(log);
}
