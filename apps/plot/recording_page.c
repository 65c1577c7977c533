#include "apps/plot/recording_page.h"

#include "apps/plot/heat_map.h"
#include "apps/plot/signal_panels.h"
#include "dsp/maths.h"
#include "link/modes.h"
#include "radio/io/path.h"
#include "radio/io/utc.h"

#include <stdio.h>

enum { MAX_LISTED = 8 };

/* The page, from the top down, in points. */
static const double page_width = 960, left = 70, plot_width = 812;
static const double waterfall_top = 84, waterfall_height = 230, trend_height = 74, trend_gap = 14;
static const double details_top = 566, details_height = 176, table_top = 806, row_height = 17;
static const double empty_page_height = 726;

static const double outline_margin_hz = 48;

/* What a page shows: all of a recording, or one transmission in its own audio frequencies. */
typedef struct {
    const hfv_source_info *source;
    const hfv_waterfall *waterfall;
    bool in_stream; /* The waterfall's frequencies are the stream's. */
    double start_s, end_s;
    const hfv_plot_summary *summaries;
    size_t count, total;
    const hfv_plot_detail *detail; /* NULL if nothing was found. */
} subject;

static double origin_hz(const subject *page) {
    return page->in_stream && isfinite(page->source->center_hz) ? page->source->center_hz : 0;
}

static hfv_axis frequency_axis(const subject *page) {
    const hfv_waterfall *waterfall = page->waterfall;
    const bool iq = page->in_stream && page->source->iq;
    const double low_hz = origin_hz(page) + (iq ? waterfall->low_hz : 0);
    const double span_hz = (double)(waterfall->powers.rows - !iq) * waterfall->row_hz;
    return (hfv_axis){.label = !iq                    ? "Audio (kHz)"
                               : origin_hz(page) != 0 ? "Frequency (kHz)"
                                                      : "From the centre (kHz)",
                      .low = low_hz / 1000,
                      .high = (low_hz + span_hz) / 1000};
}

static double axis_khz(const subject *page, const hfv_heard *heard, double tone_hz) {
    const double audio_hz = tone_hz + heard->signal.offset_hz;
    return (page->in_stream ? origin_hz(page) + hfv_plot_stream_hz(heard, audio_hz) : audio_hz) /
           1000;
}

/* One of the panels that share the time axis: 0 is the waterfall. */
static hfv_panel time_panel(const hfv_canvas *canvas, const subject *page, int index, bool last) {
    const double below = waterfall_top + waterfall_height - trend_height;
    return (hfv_panel){
        .canvas = canvas,
        .box = {left, index == 0 ? waterfall_top : below + index * (trend_height + trend_gap),
                plot_width, index == 0 ? waterfall_height : trend_height},
        .x = {.label = last ? "Time in the recording (s)" : NULL,
              .low = page->start_s,
              .high = fmax(page->end_s, page->start_s + 0.1),
              .no_numbers = !last}};
}

static bool draw_waterfall(const hfv_canvas *canvas, const subject *page) {
    hfv_panel panel = time_panel(canvas, page, 0, false);
    panel.y = frequency_axis(page);
    if (!hfv_panel_waterfall(&panel, page->waterfall, origin_hz(page), "dBFS")) return false;
    double ribbon_end_s = -INFINITY;
    for (size_t i = 0; i < page->count; i++) {
        const hfv_heard *heard = &page->summaries[i].heard;
        const hfv_waveform *waveform = hfv_waveform_of(heard->signal.mode);
        const double reach_hz = waveform->width_hz / 2 + outline_margin_hz;
        hfv_panel_outline(&panel, heard, axis_khz(page, heard, waveform->center_hz - reach_hz),
                          axis_khz(page, heard, waveform->center_hz + reach_hz));
        if (heard->signal.start_s < ribbon_end_s - 0.2) continue; /* Its place is taken. */
        hfv_panel_ribbon(&panel, heard);
        ribbon_end_s = heard->signal.end_s;
    }
    hfv_panel_frame(&panel);
    return true;
}

static void draw_heading(const hfv_canvas *canvas, const subject *page) {
    char verdict[64] = "No transmission found";
    if (!page->in_stream)
        snprintf(verdict, sizeof verdict, "Transmission #%u", page->summaries->heard.signal.id);
    else if (page->total > 0)
        snprintf(verdict, sizeof verdict, "%zu transmission%s", page->total,
                 page->total > 1 ? "s" : "");
    const double verdict_width = hfv_canvas_text(
        canvas, left + plot_width, 26, (hfv_text_style){.size = 13, .anchor = 1}, verdict);
    hfv_canvas_text(
        canvas, left, 26,
        (hfv_text_style){.size = 15, .bold = true, .max_width = plot_width - verdict_width - 24},
        hfv_path_base(page->source->name));
    hfv_canvas_text(canvas, left, 47,
                    (hfv_text_style){.size = 10, .color = HFV_GREY, .max_width = plot_width},
                    page->source->description);
}

enum { ID, START, LENGTH, UTC, DIAL, MODE, SNR, OFFSET, LOST, CONTROL, SENDER, COLUMNS };

static const struct {
    const char *heading;
    double x, anchor;
} columns[COLUMNS] = {
    [ID] = {"", 0, 0},
    [START] = {"Start (s)", 76, 1},
    [LENGTH] = {"Length (s)", 142, 1},
    [UTC] = {"UTC", 160, 0},
    [DIAL] = {"Dial (kHz)", 284, 0},
    [MODE] = {"Mode", 380, 0},
    [SNR] = {"SNR (dB)", 472, 1},
    [OFFSET] = {"Offset (Hz)", 542, 1},
    [LOST] = {"Frames lost", 622, 1},
    [CONTROL] = {"Control", 676, 1},
    [SENDER] = {"Call sign", 694, 0},
};

typedef char cell[48];

static void fill_row(cell row[COLUMNS], const hfv_heard *heard) {
    const hfv_transmission *signal = &heard->signal;
    const char *sideband = heard->sideband == HFV_SIDEBAND_UPPER   ? " USB"
                           : heard->sideband == HFV_SIDEBAND_LOWER ? " LSB"
                                                                   : "";
    snprintf(row[ID], sizeof(cell), "#%u", signal->id);
    snprintf(row[START], sizeof(cell), "%.2f", signal->start_s);
    snprintf(row[LENGTH], sizeof(cell), "%.2f", signal->end_s - signal->start_s);
    if (isfinite(heard->utc_s)) {
        hfv_utc_format(heard->utc_s, row[UTC]);
        row[UTC][sizeof "2025-03-14" - 1] = ' ';
        row[UTC][sizeof "2025-03-14 18:30:00" - 1] = '\0';
    }
    if (isfinite(heard->dial_hz))
        snprintf(row[DIAL], sizeof(cell), "%.3f%s", heard->dial_hz / 1000, sideband);
    else if (heard->iq)
        snprintf(row[DIAL], sizeof(cell), "%+.3f%s", signal->dial_offset_hz / 1000, sideband);
    if (hfv_mode_name(signal->mode))
        snprintf(row[MODE], sizeof(cell), "%s", hfv_mode_name(signal->mode));
    snprintf(row[SNR], sizeof(cell), "%.1f", hfv_round_tenths(signal->snr_db));
    snprintf(row[OFFSET], sizeof(cell), "%+.1f", hfv_round_tenths(signal->offset_hz));
    snprintf(row[LOST], sizeof(cell), "%llu of %llu", (unsigned long long)signal->lost,
             (unsigned long long)signal->frames);
    snprintf(row[SENDER], sizeof(cell), "%s", signal->call);
    if (signal->has_mi) snprintf(row[CONTROL], sizeof(cell), "%d", signal->control);
}

static void draw_table(const hfv_canvas *canvas, const subject *page) {
    for (size_t c = 0; c < COLUMNS; c++)
        hfv_canvas_text(canvas, left + columns[c].x, table_top,
                        (hfv_text_style){.size = 9.5, .anchor = columns[c].anchor, .bold = true},
                        columns[c].heading);
    hfv_canvas_set_color(canvas, HFV_INK, 0.4);
    cairo_set_line_width(canvas->cairo, 0.6);
    hfv_canvas_line(canvas, left, table_top + 8, left + plot_width, table_top + 8);
    double y = table_top + row_height + 2;
    for (size_t i = 0; i < hfv_min_size(page->count, MAX_LISTED); i++, y += row_height) {
        const hfv_heard *heard = &page->summaries[i].heard;
        cell row[COLUMNS] = {""};
        fill_row(row, heard);
        for (size_t c = 0; c < COLUMNS; c++) {
            const hfv_text_style style = {.size = 9.5,
                                          .anchor = columns[c].anchor,
                                          .bold = c == ID,
                                          .color =
                                              c == ID ? hfv_transmission_color(heard) : HFV_INK};
            hfv_canvas_text(canvas, left + columns[c].x, y, style, row[c][0] ? row[c] : "–");
        }
    }
    if (page->total <= MAX_LISTED) return;
    cell more;
    snprintf(more, sizeof more, "and %zu more", page->total - MAX_LISTED);
    hfv_canvas_text(canvas, left, y, (hfv_text_style){.size = 9.5, .color = HFV_GREY}, more);
}

static bool draw_transmissions(const hfv_canvas *canvas, const subject *page) {
    hfv_panel snr = time_panel(canvas, page, 1, false), tuning = time_panel(canvas, page, 2, true);
    snr.y.label = "SNR (dB)";
    tuning.y.label = "Offset (Hz)";
    hfv_draw_trend(snr, page->summaries, page->count, HFV_TREND_SNR_DB);
    hfv_draw_trend(tuning, page->summaries, page->count, HFV_TREND_OFFSET_HZ);

    const double gap = 62, opening_width = 330, side = details_height;
    const double middle = left + opening_width + gap, right = middle + side + gap;
    hfv_draw_tones(canvas, (hfv_box){right, details_top, page_width - 30 - right, side},
                   page->detail);
    draw_table(canvas, page);
    if (page->detail->summary.heard.signal.mode == HFV_MODE_NEURAL)
        return hfv_draw_fading(
            canvas, (hfv_box){left, details_top, middle + side - left - HFV_COLOR_BAR_WIDTH, side},
            page->detail);
    hfv_draw_constellation(canvas, (hfv_box){middle, details_top, side, side}, page->detail);
    return hfv_draw_opening(canvas, (hfv_box){left, details_top, opening_width, side},
                            page->detail);
}

static void draw_empty_band(const hfv_canvas *canvas, const subject *page) {
    const hfv_panel level = time_panel(canvas, page, 1, true);
    hfv_draw_level(level, page->waterfall);
    const hfv_panel spectrum = {
        .canvas = canvas,
        .box = {left, level.box.y + level.box.height + 70, plot_width, details_height},
        .title = "Spectrum",
        .x = frequency_axis(page)};
    hfv_draw_spectrum(spectrum, page->waterfall, origin_hz(page));
    const double y = spectrum.box.y + spectrum.box.height + 56;
    hfv_canvas_text(
        canvas, left, y, (hfv_text_style){.size = 10, .color = HFV_GREY, .max_width = plot_width},
        "STANAG 4197 begins with 4 tones, then 3, then 16, for 1.5 s in all; its 39 voice tones "
        "fill 675 to 2812 Hz of the audio. The neural mode is a flat band from 725 to 2275 Hz.");
}

static bool save(const hfv_plot_log *log, const subject *page, const char *path,
                 const hfv_endpoint_options *options, hfv_error *error) {
    const double rows = (double)hfv_min_size(page->total, MAX_LISTED + 1);
    hfv_canvas canvas = hfv_canvas_create(
        page_width, page->detail ? table_top + rows * row_height + 24 : empty_page_height);
    bool drawn = !log->out_of_memory && draw_waterfall(&canvas, page);
    draw_heading(&canvas, page);
    if (drawn && page->detail)
        drawn = draw_transmissions(&canvas, page);
    else
        draw_empty_band(&canvas, page);
    const bool saved = drawn ? hfv_canvas_save(&canvas, path, options, error)
                             : hfv_fail(error, "%s: out of memory", path);
    hfv_canvas_destroy(&canvas);
    return saved;
}

bool hfv_recording_page_save(const hfv_plot_log *log, const char *path,
                             const hfv_endpoint_options *options, hfv_error *error) {
    const subject page = {
        .source = &log->source,
        .waterfall = &log->waterfall,
        .in_stream = true,
        .start_s = log->source.start_s,
        .end_s = log->source.start_s + (double)log->samples / log->source.rate_hz,
        .summaries = log->summaries,
        .count = hfv_min_size(log->transmissions, HFV_PLOT_MAX_TRANSMISSIONS),
        .total = log->transmissions,
        .detail = log->longest,
    };
    return save(log, &page, path, options, error);
}

bool hfv_transmission_page_save(const hfv_plot_log *log, const char *path,
                                const hfv_endpoint_options *options, hfv_error *error) {
    const hfv_plot_detail *detail = log->last;
    if (!detail) return hfv_fail(error, "%s: out of memory", path);
    const hfv_strip *powers = &detail->whole.powers;
    const subject page = {
        .source = &log->source,
        .waterfall = &detail->whole,
        .start_s = powers->start_s,
        .end_s = powers->start_s + (double)powers->given * powers->step_s,
        .summaries = &detail->summary,
        .count = 1,
        .total = 1,
        .detail = detail,
    };
    return save(log, &page, path, options, error);
}
