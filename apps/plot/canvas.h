/* A white page to draw on, saved as PNG, SVG or PDF. Lengths are in points, from the top left. */
#ifndef HFV_APPS_PLOT_CANVAS_H
#define HFV_APPS_PLOT_CANVAS_H

#include "radio/io/output_file.h"

#include <cairo.h>

typedef struct {
    double red, green, blue;
} hfv_color;

#define HFV_INK ((hfv_color){0.1, 0.1, 0.1})
#define HFV_GREY ((hfv_color){0.45, 0.45, 0.45})
#define HFV_WHITE ((hfv_color){1, 1, 1})

typedef struct {
    double x, y, width, height;
} hfv_box;

/* Running out of memory shows only when it is saved. */
typedef struct {
    cairo_t *cairo;
    double width, height;
    double print_scale; /* Of its size in a PDF; 1 at first. */
} hfv_canvas;

/* Zeroed, it is black 11-point text that starts at the point and is centred on its height. */
typedef struct {
    double size;
    double
        anchor; /* Where the point lies along the text: 0 its start, 0.5 its middle, 1 its end. */
    double max_width; /* If not zero, longer text is made smaller, and then cut short. */
    bool bold;
    bool upright; /* Reads from the bottom up. */
    hfv_color color;
} hfv_text_style;

hfv_canvas hfv_canvas_create(double width, double height);
void hfv_canvas_destroy(hfv_canvas *canvas);

/* Colours that stay apart for the colour-blind; they repeat after eight. */
hfv_color hfv_series_color(size_t index);
/* Dark enough to be seen when printed in grey. */
hfv_color hfv_color_for_print(hfv_color color);
void hfv_canvas_set_color(const hfv_canvas *canvas, hfv_color color, double opacity);
void hfv_canvas_line(const hfv_canvas *canvas, double x0, double y0, double x1, double y1);

/* Any bytes are safe to draw. Gives the text's width. */
double hfv_canvas_text(const hfv_canvas *canvas, double x, double y, hfv_text_style style,
                       const char *text);
double hfv_canvas_text_width(const hfv_canvas *canvas, hfv_text_style style, const char *text);

/* A usage error unless `path` ends in .png, .svg or .pdf. */
bool hfv_plot_path_check(const char *path, hfv_error *error);
/* Writes SVG or PDF if the file's name ends so, and else PNG at two pixels a point; then commits.
 */
bool hfv_canvas_write(const hfv_canvas *canvas, hfv_output_file *file, hfv_error *error);
/* Checks `path`, opens it and writes it. `options` may be NULL. A canvas may be saved again. */
bool hfv_canvas_save(const hfv_canvas *canvas, const char *path,
                     const hfv_endpoint_options *options, hfv_error *error);
/* The same for a PDF with a page for each canvas. */
bool hfv_pages_save(const hfv_canvas *pages, size_t count, const char *path,
                    const hfv_endpoint_options *options, hfv_error *error);

#endif
