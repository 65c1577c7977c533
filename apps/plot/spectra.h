/* The short-time spectra of a stream. The last few seconds are kept, because a transmission is
 * found only after its start has gone by. */
#ifndef HFV_APPS_PLOT_SPECTRA_H
#define HFV_APPS_PLOT_SPECTRA_H

#include "dsp/fft.h"

#include <stdbool.h>
#include <stdint.h>

/* `powers` holds `bins` values, from the lowest frequency up. */
typedef void hfv_spectrum_fn(void *user, const float *powers);

typedef struct {
    size_t bins;
    double low_hz, bin_hz; /* The middle of the first bin, and the spacing. */
    double step_s;         /* Spectrum k is centred on k steps after the first sample. */
    uint64_t count;        /* Spectra so far. */

    bool iq;
    hfv_fft *fft;
    size_t hop, held, history_length;
    float *window, *samples, *powers;
    uint8_t *history;
    hfv_spectrum_fn *on_spectrum;
    void *user;
} hfv_spectra;

/* Covers all of IQ, and audio up to 4 kHz. False without memory; it may be released even then. */
bool hfv_spectra_init(hfv_spectra *spectra, double rate_hz, bool iq, hfv_spectrum_fn *on_spectrum,
                      void *user);
/* Without `samples`, they are zeros. */
void hfv_spectra_push(hfv_spectra *spectra, const float *samples, uint64_t count);
/* The power in an earlier spectrum, to within 1 dB; 0 if it is forgotten or out of the band. */
float hfv_spectra_recall(const hfv_spectra *spectra, uint64_t index, double frequency_hz);
void hfv_spectra_release(hfv_spectra *spectra);

#endif
