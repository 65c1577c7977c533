/* Plots one measure of a sweep against the fastest axis that has several numbers, with a curve for
 * each combination of the other axes. */
#ifndef HFV_APPS_SIM_FIGURES_H
#define HFV_APPS_SIM_FIGURES_H

#include "apps/plot/canvas.h"
#include "apps/sim/columns.h"

/* Creates `canvas`, unless the measure has no values. */
bool hfv_figure_draw(const hfv_outcome *outcome, hfv_measure_id measure, hfv_canvas *canvas,
                     hfv_error *error);

#endif
