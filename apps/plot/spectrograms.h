/* A picture of a few short recordings, one above another, on one time axis. */
#ifndef HFV_APPS_PLOT_SPECTROGRAMS_H
#define HFV_APPS_PLOT_SPECTROGRAMS_H

#include "apps/plot/canvas.h"

typedef struct {
    const char *title;
    const float *samples; /* Audio, of which 0 to 4 kHz is shown. */
    size_t count;
    double rate_hz;
} hfv_spectrogram_panel;

/* Saves as hfv_canvas_save() does. */
bool hfv_spectrograms_save(const hfv_spectrogram_panel *recordings, size_t count, const char *path,
                           const hfv_endpoint_options *options, hfv_error *error);

#endif
