/* The plots of one measure of a sweep. */
#ifndef HFV_APPS_SIM_FIGURES_H
#define HFV_APPS_SIM_FIGURES_H

#include "apps/sim/curves.h"

typedef struct {
    hfv_canvas screen;                /* Every panel. */
    hfv_canvas pages[HFV_MAX_PANELS]; /* One each, for a column of a paper. */
    size_t page_count;                /* Zero if the measure has no values. */
} hfv_figure;

/* Fills a zeroed figure. */
bool hfv_figure_draw(const hfv_outcome *outcome, hfv_measure_id measure, hfv_figure *figure,
                     hfv_error *error);
void hfv_figure_destroy(hfv_figure *figure);

#endif
