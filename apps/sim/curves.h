/* One measure of a sweep as curves: against the fastest axis that has several numbers, with a curve
 * for each combination of the other axes, shared out among panels. */
#ifndef HFV_APPS_SIM_CURVES_H
#define HFV_APPS_SIM_CURVES_H

#include "apps/plot/panel.h"
#include "apps/sim/columns.h"

enum {
    HFV_PANEL_CURVES = 8,
    HFV_MAX_PANELS = 12,
    HFV_MAX_CURVES = HFV_PANEL_CURVES * HFV_MAX_PANELS
};

typedef struct {
    const hfv_outcome *outcome;
    hfv_measure_id measure;
    size_t x_axis, x_count;
    size_t x_stride; /* Between a curve's points in the grid. */
    bool by_modem;   /* Each panel sets the modems side by side. */
    size_t all_curves, curves, panel_curves, panels;
    bool has_values, has_baseline, has_zeros, has_others; /* Others: values above zero. */
    hfv_axis x, y;
    hfv_point *points; /* For the caller to free. */
    hfv_series series[HFV_MAX_CURVES][HFV_RECEIVER_COUNT];
    char labels[HFV_MAX_CURVES][HFV_MAX_PHRASE], titles[HFV_MAX_PANELS][HFV_MAX_PHRASE];
    char x_label[HFV_MAX_PHRASE];
} hfv_curves;

/* Set `outcome` and `measure`, and zero the rest. False without memory. */
bool hfv_curves_plan(hfv_curves *curves);

#endif
