/* A grid of values shown as colours. */
#ifndef HFV_APPS_PLOT_HEAT_MAP_H
#define HFV_APPS_PLOT_HEAT_MAP_H

#include "apps/plot/panel.h"

#define HFV_COLOR_BAR_WIDTH 62.0 /* The room that a colour bar needs to the right of its panel. */

typedef struct {
    const float *values; /* values[column * rows + row], from the bottom left. NaN is left blank. */
    size_t columns, rows;  /* At most 32767 each. */
    double x0, x1, y0, y1; /* The outer edges of the grid, in the axes' units. */
    hfv_axis scale;        /* From dark blue to yellow. */
} hfv_heat_map;

void hfv_panel_heat_map(const hfv_panel *panel, const hfv_heat_map *map);
void hfv_panel_color_bar(const hfv_panel *panel, const hfv_axis *scale);

#endif
