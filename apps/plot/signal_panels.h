/* The panels of a recording's page. Each draws in `box`, the frame of its data; those that give a
 * result give false without memory. */
#ifndef HFV_APPS_PLOT_SIGNAL_PANELS_H
#define HFV_APPS_PLOT_SIGNAL_PANELS_H

#include "apps/plot/log.h"
#include "apps/plot/panel.h"

/* The height of the ribbon that names the parts of a transmission, above a waterfall. */
#define HFV_RIBBON_HEIGHT 13.0

hfv_color hfv_transmission_color(const hfv_heard *heard);

/* Fills a panel whose y axis is in kHz above `origin_hz`, with a colour bar if `unit` names one. */
bool hfv_panel_waterfall(const hfv_panel *panel, const hfv_waterfall *waterfall, double origin_hz,
                         const char *unit);
/* Outlines a transmission that lies between two values of y, and divides its preamble. */
void hfv_panel_outline(const hfv_panel *panel, const hfv_heard *heard, double y0, double y1);
/* Names the parts of a transmission above the panel, as far as there is room. */
void hfv_panel_ribbon(const hfv_panel *panel, const hfv_heard *heard);

/* `panel` has its x axis and the label of its y axis. */
void hfv_draw_trend(hfv_panel panel, const hfv_plot_summary *summaries, size_t count, size_t row);
bool hfv_draw_opening(const hfv_canvas *canvas, hfv_box box, const hfv_plot_detail *detail);
void hfv_draw_constellation(const hfv_canvas *canvas, hfv_box box, const hfv_plot_detail *detail);
/* Each tone's SNR over time: for a signal that has pilots, and no preamble or constellation. */
bool hfv_draw_fading(const hfv_canvas *canvas, hfv_box box, const hfv_plot_detail *detail);
void hfv_draw_tones(const hfv_canvas *canvas, hfv_box box, const hfv_plot_detail *detail);

/* For when nothing was found. `panel` has its x axis. */
void hfv_draw_level(hfv_panel panel, const hfv_waterfall *waterfall);
void hfv_draw_spectrum(hfv_panel panel, const hfv_waterfall *waterfall, double origin_hz);

#endif
