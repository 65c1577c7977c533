/* Sees a sudden change of tuning in a strong signal, within two frames. A step of 11.1 Hz turns
 * every phase change by a quarter, which leaves the Golay words valid, but it also turns the cyclic
 * prefix against its copy. That angle is taken as Gaussian, with a variance that is learned, so
 * that fading raises the bar. */
#ifndef HFV_MODEM_STANAG4197_VOICE_TUNING_STEP_H
#define HFV_MODEM_STANAG4197_VOICE_TUNING_STEP_H

#include "modem/stanag4197/fft_window.h"

typedef struct {
    float variance; /* Of the angle, in radians squared. */
    float power;    /* Of a span, lately. */
    float suspect;  /* The last frame's angle if it stood out, or else 0. */
} hfv_step_detector;

typedef enum {
    HFV_TUNING_STEADY,
    HFV_TUNING_SUSPECT, /* This frame's phases cannot be trusted. */
    HFV_TUNING_STEPPED  /* Nor can this one's, and the step is now known. */
} hfv_tuning_verdict;

void hfv_step_detector_start(hfv_step_detector *detector);
/* `window` has read the frame. `was_heard` says that the signal was there just before it. */
hfv_tuning_verdict hfv_step_detector_push(hfv_step_detector *detector, const hfv_fft_window *window,
                                          hfv_prefix_match match, bool was_heard, double *step_hz);

#endif
