#include "apps/plot/canvas.h"

#include "apps/report/safe_text.h"
#include "dsp/maths.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const double pixels_per_point = 2, usual_text_size = 11, least_text_scale = 0.75;

hfv_canvas hfv_canvas_create(double width, double height) {
    cairo_surface_t *record = cairo_recording_surface_create(
        CAIRO_CONTENT_COLOR_ALPHA, &(cairo_rectangle_t){0, 0, width, height});
    const hfv_canvas canvas = {cairo_create(record), width, height, 1};
    cairo_surface_destroy(record);

    /* Unhinted text has the same widths in every format. */
    cairo_font_options_t *font = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(font, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(font, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias(font, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(canvas.cairo, font);
    cairo_font_options_destroy(font);

    cairo_set_line_join(canvas.cairo, CAIRO_LINE_JOIN_ROUND);
    hfv_canvas_set_color(&canvas, HFV_WHITE, 1);
    cairo_paint(canvas.cairo);
    return canvas;
}

void hfv_canvas_destroy(hfv_canvas *canvas) {
    /* cairo 1.16 keeps a reference to a record written as SVG. This frees what it holds. */
    if (canvas->cairo) cairo_surface_finish(cairo_get_target(canvas->cairo));
    cairo_destroy(canvas->cairo);
    canvas->cairo = NULL;
}

/* Okabe and Ito's palette, with a grey for its yellow. */
hfv_color hfv_series_color(size_t index) {
    static const hfv_color colors[] = {{0, 0.45, 0.70},    {0.84, 0.37, 0},   {0, 0.62, 0.45},
                                       {0.80, 0.47, 0.65}, {0.90, 0.62, 0},   {0.34, 0.71, 0.91},
                                       {0.1, 0.1, 0.1},    {0.55, 0.55, 0.55}};
    return colors[index % HFV_COUNT(colors)];
}

hfv_color hfv_color_for_print(hfv_color color) {
    const double lightest = 0.45, luma = 0.3 * color.red + 0.59 * color.green + 0.11 * color.blue;
    const double scale = luma > lightest ? lightest / luma : 1;
    return (hfv_color){scale * color.red, scale * color.green, scale * color.blue};
}

void hfv_canvas_set_color(const hfv_canvas *canvas, hfv_color color, double opacity) {
    cairo_set_source_rgba(canvas->cairo, color.red, color.green, color.blue, opacity);
}

void hfv_canvas_line(const hfv_canvas *canvas, double x0, double y0, double x1, double y1) {
    cairo_move_to(canvas->cairo, x0, y0);
    cairo_line_to(canvas->cairo, x1, y1);
    cairo_stroke(canvas->cairo);
}

static double advance(cairo_t *cairo, const char *text) {
    cairo_text_extents_t extents;
    cairo_text_extents(cairo, text, &extents);
    return extents.x_advance;
}

/* Ends UTF-8 `text` with dots where that makes it fit. */
static void cut_short(cairo_t *cairo, char *text, double max_width) {
    static const char dots[] = "…";
    size_t end = strlen(text);
    end = end > sizeof dots ? end - sizeof dots : 0;
    for (; end > 0 && advance(cairo, text) > max_width; end--)
        if (((unsigned char)text[end] & 0xC0) != 0x80) memcpy(text + end, dots, sizeof dots);
}

/* Sets the font, and gives the text as it is to be drawn, for the caller to free; or NULL. */
static char *prepare(cairo_t *cairo, hfv_text_style *style, const char *text) {
    char *safe = hfv_text_for_terminal(text);
    if (!safe) return NULL;
    if (style->size == 0) style->size = usual_text_size;
    cairo_select_font_face(cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                           style->bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, style->size);
    const double width = advance(cairo, safe);
    if (style->max_width > 0 && width > style->max_width) {
        style->size *= fmax(0.99 * style->max_width / width, least_text_scale);
        cairo_set_font_size(cairo, style->size);
        cut_short(cairo, safe, style->max_width);
    }
    return safe;
}

double hfv_canvas_text_width(const hfv_canvas *canvas, hfv_text_style style, const char *text) {
    char *safe = prepare(canvas->cairo, &style, text);
    const double width = safe ? advance(canvas->cairo, safe) : 0;
    free(safe);
    return width;
}

double hfv_canvas_text(const hfv_canvas *canvas, double x, double y, hfv_text_style style,
                       const char *text) {
    cairo_t *cairo = canvas->cairo;
    char *safe = prepare(cairo, &style, text);
    if (!safe) return 0;
    const double width = advance(cairo, safe), half_capital_height = 0.365 * style.size;
    cairo_save(cairo);
    cairo_translate(cairo, x, y);
    if (style.upright) cairo_rotate(cairo, -HFV_PI / 2);
    hfv_canvas_set_color(canvas, style.color, 1);
    cairo_move_to(cairo, -style.anchor * width, half_capital_height);
    cairo_show_text(cairo, safe);
    cairo_new_path(cairo);
    cairo_restore(cairo);
    free(safe);
    return width;
}

static bool has_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

bool hfv_plot_path_check(const char *path, hfv_error *error) {
    return has_extension(path, ".png") || has_extension(path, ".svg") ||
           has_extension(path, ".pdf") ||
           hfv_fail_usage(error, "%s: a plot's name must end in .png, .svg or .pdf", path);
}

/* A failed write is left for the commit to explain. */
static cairo_status_t write_bytes(void *file, const unsigned char *bytes, unsigned count) {
    hfv_output_file_write(file, bytes, count);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_status_t replay(const hfv_canvas *canvas, cairo_surface_t *surface, double scale) {
    cairo_t *cairo = cairo_create(surface);
    cairo_scale(cairo, scale, scale);
    cairo_set_source_surface(cairo, cairo_get_target(canvas->cairo), 0, 0);
    cairo_paint(cairo);
    const cairo_status_t status = cairo_status(cairo);
    cairo_destroy(cairo);
    return status;
}

static cairo_status_t finish(cairo_surface_t *surface, cairo_status_t status) {
    cairo_surface_finish(surface);
    if (status == CAIRO_STATUS_SUCCESS) status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return status;
}

/* cairo's own writer tries every filter on every row, which takes longer than all the rest of
 * decoding a transmission and drawing it. */
static cairo_status_t encode_png(cairo_surface_t *surface, hfv_output_file *file) {
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)cairo_image_surface_get_width(surface),
                       .height = (png_uint_32)cairo_image_surface_get_height(surface),
                       .format = PNG_FORMAT_RGB,
                       .flags = PNG_IMAGE_FLAG_FAST};
    cairo_surface_flush(surface);
    uint8_t *pixels = cairo_image_surface_get_data(surface);
    for (size_t i = 0; i < (size_t)image.width * image.height; i++) {
        uint32_t pixel;
        memcpy(&pixel, pixels + sizeof pixel * i, sizeof pixel);
        memcpy(pixels + 3 * i,
               (uint8_t[]){(uint8_t)(pixel >> 16), (uint8_t)(pixel >> 8), (uint8_t)pixel}, 3);
    }
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    void *encoded = malloc(size);
    const bool made =
        encoded && png_image_write_to_memory(&image, encoded, &size, 0, pixels, 0, NULL);
    if (made) hfv_output_file_write(file, encoded, size);
    free(encoded);
    return made ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_NO_MEMORY;
}

static cairo_status_t write_pdf(const hfv_canvas *pages, size_t count, hfv_output_file *file) {
    cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(write_bytes, file, 1, 1);
    /* With no date, the same figures give the same file. */
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, "");
    cairo_status_t status = CAIRO_STATUS_SUCCESS;
    for (const hfv_canvas *page = pages; page < pages + count && !status; page++) {
        cairo_pdf_surface_set_size(surface, page->width * page->print_scale,
                                   page->height * page->print_scale);
        status = replay(page, surface, page->print_scale);
        cairo_surface_show_page(surface);
    }
    return finish(surface, status);
}

static cairo_status_t write_svg(const hfv_canvas *canvas, hfv_output_file *file) {
    cairo_surface_t *surface =
        cairo_svg_surface_create_for_stream(write_bytes, file, canvas->width, canvas->height);
    return finish(surface, replay(canvas, surface, 1));
}

static cairo_status_t write_png(const hfv_canvas *canvas, hfv_output_file *file) {
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)(canvas->width * pixels_per_point),
                                   (int)(canvas->height * pixels_per_point));
    cairo_status_t status = replay(canvas, surface, pixels_per_point);
    if (status == CAIRO_STATUS_SUCCESS) status = encode_png(surface, file);
    cairo_surface_destroy(surface);
    return status;
}

/* Only a PDF takes more than the first. */
static bool write_pages(const hfv_canvas *pages, size_t count, hfv_output_file *file,
                        hfv_error *error) {
    const char *name = hfv_output_file_name(file);
    cairo_status_t status = CAIRO_STATUS_SUCCESS;
    for (size_t i = 0; i < count && !status; i++) status = cairo_status(pages[i].cairo);
    if (status == CAIRO_STATUS_SUCCESS)
        status = has_extension(name, ".pdf")   ? write_pdf(pages, count, file)
                 : has_extension(name, ".svg") ? write_svg(pages, file)
                                               : write_png(pages, file);
    if (status != CAIRO_STATUS_SUCCESS)
        return hfv_fail(error, "%s: cannot be drawn: %s", name, cairo_status_to_string(status));
    return hfv_output_file_commit(file, error);
}

bool hfv_canvas_write(const hfv_canvas *canvas, hfv_output_file *file, hfv_error *error) {
    return write_pages(canvas, 1, file, error);
}

bool hfv_pages_save(const hfv_canvas *pages, size_t count, const char *path,
                    const hfv_endpoint_options *options, hfv_error *error) {
    if (!hfv_plot_path_check(path, error)) return false;
    hfv_output_file *file = hfv_output_file_open(path, options, HFV_OUTPUT_WHOLE, error);
    const bool saved = file && write_pages(pages, count, file, error);
    hfv_output_file_close(file);
    return saved;
}

bool hfv_canvas_save(const hfv_canvas *canvas, const char *path,
                     const hfv_endpoint_options *options, hfv_error *error) {
    return hfv_pages_save(canvas, 1, path, options, error);
}
