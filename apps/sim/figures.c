#include "apps/sim/figures.h"

#include "dsp/maths.h"

#include <stdio.h>
#include <stdlib.h>

static const double panel_width = 520, panel_height = 340, caption_height = 22;
/* A page is drawn this large, and printed 3.5 inches wide: its text is then 7 to 8.5 points. */
static const double page_width = 330, page_panel_height = 250, column_width = 252;
static const double page_margin = 8, caption_line_height = 12;

/* In print their lines differ too. The baseline has the short dashes to itself. */
static hfv_series styled(const hfv_curves *f, size_t curve, size_t receiver, bool for_print) {
    hfv_series series = f->series[curve][receiver];
    static const size_t beside_baseline[] = {0, 2, 3, 4};
    if (!for_print) return series;
    const size_t place = curve % f->panel_curves;
    series.pattern = f->has_baseline ? beside_baseline[place % HFV_COUNT(beside_baseline)] : place;
    series.color = hfv_color_for_print(series.color);
    return series;
}

static size_t list_legend(const hfv_curves *f, size_t panel, bool for_print,
                          hfv_series legend[HFV_PANEL_CURVES + 1]) {
    const size_t first = panel * f->panel_curves;
    size_t count = hfv_min_size(f->panel_curves, f->curves - first);
    for (size_t i = 0; i < count; i++)
        legend[i] = styled(f, first + i, HFV_RECEIVER_OURS, for_print);
    if (f->has_baseline)
        legend[count++] =
            (hfv_series){.label = "textbook receiver",
                         .color = f->panel_curves > 1 ? HFV_GREY : hfv_series_color(0),
                         .marker = HFV_MARKER_CIRCLE,
                         .dashed = true};
    return count;
}

static void draw_panel(const hfv_curves *f, const hfv_canvas *canvas, size_t index, hfv_box cell,
                       bool for_print) {
    const hfv_panel panel = {canvas, hfv_panel_box(cell), f->titles[index], f->x, f->y};
    const size_t first = index * f->panel_curves;
    hfv_panel_grid(&panel);
    hfv_panel_frame(&panel);
    for (size_t receiver = HFV_RECEIVER_COUNT; receiver-- > 0;)
        for (size_t i = first; i < hfv_min_size(first + f->panel_curves, f->curves); i++) {
            const hfv_series series = styled(f, i, receiver, for_print);
            hfv_panel_series(&panel, &series);
        }
}

typedef struct {
    char method[HFV_MAX_PHRASE], notes[HFV_MAX_PHRASE];
} caption;

static caption caption_of(const hfv_curves *f) {
    const char *zeros = !f->has_zeros   ? ""
                        : f->has_others ? "An arrow marks a fall to zero; zeros are not drawn. "
                                        : "Every count was zero. ";
    caption c;
    snprintf(c.method, sizeof c.method, "%g s a point. Bars are 95 %% intervals. ",
             f->outcome->sweep->seconds);
    snprintf(c.notes, sizeof c.notes, "%s%s", zeros,
             f->curves < f->all_curves ? "More curves are in the CSV files." : "");
    return c;
}

static double write_caption(const hfv_canvas *canvas, double x, double y, const char *text) {
    const hfv_text_style style = {
        .size = 9, .max_width = canvas->width - x - page_margin, .color = HFV_GREY};
    return hfv_canvas_text(canvas, x, y, style, text);
}

static hfv_canvas draw_screen(const hfv_curves *f) {
    const hfv_box inner = hfv_panel_box((hfv_box){0, 0, panel_width, panel_height});
    hfv_series legend[HFV_PANEL_CURVES + 1];
    double legend_height = 0;
    for (size_t i = 0; i < f->panels; i++) {
        const size_t count = list_legend(f, i, false, legend);
        legend_height = fmax(legend_height, hfv_legend_height(inner.width, legend, count));
    }
    const size_t columns = f->panels > 1 ? 2 : 1, rows = (f->panels + columns - 1) / columns;
    const double row_height = panel_height + legend_height + 8;
    hfv_canvas canvas = hfv_canvas_create((double)columns * panel_width,
                                          (double)rows * row_height + caption_height);
    for (size_t i = 0; i < f->panels; i++) {
        const size_t row = i / columns, column = i % columns;
        const hfv_box cell = {(double)column * panel_width, (double)row * row_height, panel_width,
                              panel_height};
        draw_panel(f, &canvas, i, cell, false);
        const size_t count = list_legend(f, i, false, legend);
        hfv_legend_draw(&canvas,
                        (hfv_box){cell.x + inner.x, cell.y + cell.height + 2, inner.width, 0},
                        legend, count);
    }
    const caption c = caption_of(f);
    const double y = canvas.height - caption_height / 2 - 3;
    write_caption(&canvas, inner.x + write_caption(&canvas, inner.x, y, c.method), y, c.notes);
    return canvas;
}

static hfv_canvas draw_page(const hfv_curves *f, size_t panel) {
    hfv_series legend[HFV_PANEL_CURVES + 1];
    const size_t count = list_legend(f, panel, true, legend);
    const hfv_box legend_box = {page_margin, page_panel_height, page_width - 2 * page_margin, 0};
    const caption c = caption_of(f);
    const double y =
        legend_box.y + hfv_legend_height(legend_box.width, legend, count) + page_margin;
    hfv_canvas canvas =
        hfv_canvas_create(page_width, y + (*c.notes ? caption_line_height : 0) + page_margin);
    canvas.print_scale = column_width / page_width;
    draw_panel(f, &canvas, panel, (hfv_box){0, 0, page_width, page_panel_height}, true);
    hfv_legend_draw(&canvas, legend_box, legend, count);
    write_caption(&canvas, page_margin, y, c.method);
    write_caption(&canvas, page_margin, y + caption_line_height, c.notes);
    return canvas;
}

bool hfv_figure_draw(const hfv_outcome *outcome, hfv_measure_id measure, hfv_figure *figure,
                     hfv_error *error) {
    hfv_curves f = {.outcome = outcome, .measure = measure};
    if (!hfv_curves_plan(&f)) return hfv_fail(error, "out of memory");
    if (f.has_values) figure->screen = draw_screen(&f);
    for (; f.has_values && figure->page_count < f.panels; figure->page_count++)
        figure->pages[figure->page_count] = draw_page(&f, figure->page_count);
    free(f.points);
    return true;
}

void hfv_figure_destroy(hfv_figure *figure) {
    hfv_canvas_destroy(&figure->screen);
    for (size_t i = 0; i < figure->page_count; i++) hfv_canvas_destroy(&figure->pages[i]);
}
