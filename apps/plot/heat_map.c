#include "apps/plot/heat_map.h"

#include "dsp/maths.h"

/* Nine even stops of the viridis scale, whose lightness rises steadily. */
static const uint8_t stops[][3] = {{68, 1, 84},    {71, 45, 123},  {59, 82, 139},
                                   {44, 114, 142}, {33, 145, 140}, {40, 174, 128},
                                   {94, 201, 98},  {173, 220, 48}, {253, 231, 37}};

static uint32_t pixel_of(double fraction) {
    const size_t last = HFV_COUNT(stops) - 1;
    const double position = hfv_clamp(fraction, 0, 1) * (double)last;
    const size_t below = hfv_min_size((size_t)position, last - 1);
    uint32_t pixel = 0xFF;
    for (size_t part = 0; part < 3; part++) {
        const double from = stops[below][part], to = stops[below + 1][part];
        pixel = pixel << 8 | (uint32_t)lround(from + (position - (double)below) * (to - from));
    }
    return pixel;
}

static cairo_surface_t *paint_cells(const hfv_heat_map *map) {
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)map->columns, (int)map->rows);
    uint32_t *pixels = (void *)cairo_image_surface_get_data(image);
    if (!pixels) return image;
    const size_t stride = (size_t)cairo_image_surface_get_stride(image) / sizeof *pixels;
    for (size_t column = 0; column < map->columns; column++) {
        for (size_t row = 0; row < map->rows; row++) {
            const float value = map->values[column * map->rows + row];
            pixels[(map->rows - 1 - row) * stride + column] =
                isnan(value) ? 0 : pixel_of(hfv_axis_fraction(&map->scale, value));
        }
    }
    cairo_surface_mark_dirty(image);
    return image;
}

void hfv_panel_heat_map(const hfv_panel *panel, const hfv_heat_map *map) {
    const double left = hfv_panel_x(panel, map->x0), top = hfv_panel_y(panel, map->y1);
    const double width = hfv_panel_x(panel, map->x1) - left;
    const double height = hfv_panel_y(panel, map->y0) - top;
    if (map->columns == 0 || map->rows == 0 || width <= 0 || height <= 0) return;
    const double cell_width = width / (double)map->columns,
                 cell_height = height / (double)map->rows;

    cairo_t *cairo = panel->canvas->cairo;
    cairo_surface_t *image = paint_cells(map);
    hfv_panel_clip(panel);
    cairo_translate(cairo, left, top);
    cairo_scale(cairo, cell_width, cell_height);
    cairo_set_source_surface(cairo, image, 0, 0);
    /* Cells larger than a pixel keep their edges, and smaller ones are averaged. */
    cairo_pattern_set_filter(cairo_get_source(cairo), fmin(cell_width, cell_height) >= 0.5
                                                          ? CAIRO_FILTER_NEAREST
                                                          : CAIRO_FILTER_GOOD);
    cairo_paint(cairo);
    cairo_restore(cairo);
    cairo_surface_destroy(image);
}

void hfv_panel_color_bar(const hfv_panel *panel, const hfv_axis *scale) {
    const hfv_canvas *canvas = panel->canvas;
    const hfv_box bar = {panel->box.x + panel->box.width + 8, panel->box.y, 9, panel->box.height};
    const double right = bar.x + bar.width, bottom = bar.y + bar.height;
    cairo_pattern_t *gradient = cairo_pattern_create_linear(0, bottom, 0, bar.y);
    const size_t last = HFV_COUNT(stops) - 1;
    for (size_t i = 0; i <= last; i++)
        cairo_pattern_add_color_stop_rgb(gradient, (double)i / (double)last, stops[i][0] / 255.0,
                                         stops[i][1] / 255.0, stops[i][2] / 255.0);
    cairo_set_source(canvas->cairo, gradient);
    cairo_pattern_destroy(gradient);
    cairo_rectangle(canvas->cairo, bar.x, bar.y, bar.width, bar.height);
    cairo_fill_preserve(canvas->cairo);
    hfv_canvas_set_color(canvas, HFV_INK, 1);
    cairo_set_line_width(canvas->cairo, 0.6);
    cairo_stroke(canvas->cairo);

    hfv_tick ticks[HFV_MAX_TICKS];
    const size_t count = hfv_axis_ticks(scale, bar.height / 24, ticks);
    for (size_t i = 0; i < count; i++) {
        const double y = bottom - bar.height * hfv_axis_fraction(scale, ticks[i].value);
        hfv_canvas_line(canvas, right, y, right + 2, y);
        hfv_canvas_text(canvas, right + 4, y, (hfv_text_style){.size = 9}, ticks[i].text);
    }
    const hfv_text_style style = {
        .size = 10, .anchor = 0.5, .upright = true, .max_width = bar.height + 30};
    if (scale->label)
        hfv_canvas_text(canvas, right + 37, bar.y + bar.height / 2, style, scale->label);
}
