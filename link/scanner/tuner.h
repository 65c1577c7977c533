/* Turns one channel of a spectrogram into complex samples at 7200 Hz, as an upper-sideband receiver
 * would hear it. */
#ifndef HFV_LINK_SCANNER_TUNER_H
#define HFV_LINK_SCANNER_TUNER_H

#include "dsp/resampler.h"
#include "link/scanner/spectrogram.h"

typedef struct hfv_tuner hfv_tuner;

/* Where a tuner was really put, on the spectrogram's grid. */
typedef struct {
    double center_hz; /* What comes out at the modem's middle tone. */
    double start_s;   /* The time of the first sample given. */
} hfv_tuner_place;

/* `on_samples` receives IQ pairs. NULL without memory. */
hfv_tuner *hfv_tuner_create(const hfv_spectrogram *spectrogram, hfv_samples_fn *on_samples,
                            void *user);
void hfv_tuner_destroy(hfv_tuner *tuner); /* Accepts NULL. */

/* Goes back by `rewind_s`, or as far as the spectrogram reaches. */
hfv_tuner_place hfv_tuner_start(hfv_tuner *tuner, double center_hz, double rewind_s);
/* Catches up with the spectrogram. Call it after every block. */
void hfv_tuner_run(hfv_tuner *tuner);
/* Gives out what is held. */
void hfv_tuner_stop(hfv_tuner *tuner);

#endif
