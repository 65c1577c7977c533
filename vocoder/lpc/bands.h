/* A simple ear: the power of a sound in overlapping bands that widen with frequency. */
#ifndef HFV_VOCODER_LPC_BANDS_H
#define HFV_VOCODER_LPC_BANDS_H

#include "dsp/fft.h"
#include "dsp/lanes.h"

#include <stdbool.h>

enum {
    HFV_LPC_BANDS = 16,
    HFV_LPC_BAND_WINDOW = 256,
    HFV_LPC_BAND_FFT = 512,
    HFV_LPC_BAND_BINS = HFV_LPC_BAND_FFT / 2 + 1
};

typedef struct {
    hfv_fft *fft;
    float window[HFV_LPC_BAND_WINDOW];
    float filters[HFV_LPC_BANDS][HFV_LPC_BAND_BINS + HFV_LANES]; /* Padded with zeros. */
    /* What each band reads for a sinusoid of unit power at each bin. */
    float tone_responses[HFV_LPC_BAND_BINS][HFV_LPC_BANDS];
    int first_bins[HFV_LPC_BANDS], end_bins[HFV_LPC_BANDS]; /* Beyond these, next to nothing. */
} hfv_lpc_bands;

bool hfv_lpc_bands_open(hfv_lpc_bands *bands); /* False without memory. */
void hfv_lpc_bands_close(hfv_lpc_bands *bands);

/* Reads HFV_LPC_BAND_WINDOW samples about `centre`. */
void hfv_lpc_bands_measure(hfv_lpc_bands *bands, const float *centre, float powers[HFV_LPC_BANDS]);

#endif
