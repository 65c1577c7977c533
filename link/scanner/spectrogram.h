/* The recent past of an IQ stream as overlapping spectra. The search reads their power, and any
 * channel can be turned back into samples from them, starting a little in the past. */
#ifndef HFV_LINK_SCANNER_SPECTROGRAM_H
#define HFV_LINK_SCANNER_SPECTROGRAM_H

#include "dsp/fft.h"

#include <stdbool.h>
#include <stdint.h>

enum { HFV_CHANNEL_FFT = 512 }; /* This many bins are 7200 Hz wide, or a little more. */

#define HFV_MOST_HISTORY_S 4.0

/* A bin in the upper halves of two floats: 50 dB of precision at any level, in half the memory. */
typedef struct {
    uint16_t real, imaginary;
} hfv_packed_bin;

/* Block b covers `2 * hop` samples under a Hann window, centred on sample `b * hop`. */
typedef struct {
    size_t hop;
    double bin_hz, hop_s;
    int first_bin, bins; /* Those that are kept. Negative bins lie below 0 Hz. */
    int kept_blocks;
    int64_t blocks; /* Made so far. */
    float *power;   /* Of each kept bin in the newest block. */

    hfv_fft *fft;
    float *window;          /* Its rising half. */
    float complex *samples; /* The newest hop. */
    size_t filled;
    hfv_packed_bin *history;
} hfv_spectrogram;

/* Keeps the bins from `low_hz` to `high_hz`, wrapping at the edges. NULL without memory. */
hfv_spectrogram *hfv_spectrogram_create(double rate_hz, double low_hz, double high_hz);
void hfv_spectrogram_destroy(hfv_spectrogram *spectrogram); /* Accepts NULL. */
void hfv_spectrogram_reset(hfv_spectrogram *spectrogram);

/* Takes IQ pairs, or silence for NULL, up to the end of a block. Gives their count. */
size_t hfv_spectrogram_take(hfv_spectrogram *spectrogram, const float *pairs, size_t count);

/* Reads `count` bins of a block that is still kept. Bins that are not kept read as zero. */
void hfv_spectrogram_read(const hfv_spectrogram *spectrogram, int64_t block, int first_bin,
                          int count, float complex *bins);

#endif
