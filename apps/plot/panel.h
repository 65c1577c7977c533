/* One plot on a canvas: a frame with two axes, and the data in it. Fill in an hfv_panel, then draw
 * its grid, its data, its frame and its legend, in that order. Data is clipped to the frame. */
#ifndef HFV_APPS_PLOT_PANEL_H
#define HFV_APPS_PLOT_PANEL_H

#include "apps/plot/axis.h"
#include "apps/plot/canvas.h"

typedef struct {
    const hfv_canvas *canvas;
    hfv_box box;       /* Of the data: see hfv_panel_box(). */
    const char *title; /* May be NULL. */
    hfv_axis x, y;
} hfv_panel;

typedef struct {
    double x, y;          /* One that cannot be shown breaks the line. */
    double y_low, y_high; /* The error bar, if they differ. */
} hfv_point;

typedef enum {
    HFV_MARKER_NONE,
    HFV_MARKER_CIRCLE,
    HFV_MARKER_SQUARE,
    HFV_MARKER_TRIANGLE,
    HFV_MARKER_DIAMOND,
    HFV_MARKER_NABLA,
    HFV_MARKER_STAR,
    HFV_MARKER_PLUS,
    HFV_MARKER_CROSS,
    HFV_MARKER_COUNT
} hfv_marker;

typedef struct {
    const char *label; /* NULL keeps it out of the legend. */
    const hfv_point *points;
    size_t count;
    hfv_color color;
    hfv_marker marker;
    bool dashed;    /* With hollow markers. */
    size_t pattern; /* Unless dashed: solid at 0, and then others, for want of colour. */
} hfv_series;

/* What is left of `cell` for data, after room for the title, numbers and labels. */
hfv_box hfv_panel_box(hfv_box cell);
/* Where a value lies on the canvas. */
double hfv_panel_x(const hfv_panel *panel, double x);
double hfv_panel_y(const hfv_panel *panel, double y);
/* Clips drawing to the frame, until cairo_restore(). */
void hfv_panel_clip(const hfv_panel *panel);

void hfv_panel_grid(const hfv_panel *panel);
void hfv_panel_frame(const hfv_panel *panel); /* With ticks, numbers, labels and the title. */

/* On a log axis, a zero next to a point that can be shown is an arrow at the foot of the frame. */
void hfv_panel_series(const hfv_panel *panel, const hfv_series *series);
/* Translucent dots, from `count` pairs of x and y. */
void hfv_panel_scatter(const hfv_panel *panel, const float *pairs, size_t count, hfv_color color);
/* Shades a rectangle given in the axes' units; infinite sides reach the frame. */
void hfv_panel_shade(const hfv_panel *panel, double x0, double x1, double y0, double y1,
                     hfv_color color, double opacity);

/* Lays the series' labels in rows across `box`, whose height is ignored. Gives the height used. */
double hfv_legend_draw(const hfv_canvas *canvas, hfv_box box, const hfv_series *series,
                       size_t count);
/* The height that it would use, for sizing a canvas. */
double hfv_legend_height(double width, const hfv_series *series, size_t count);

#endif
