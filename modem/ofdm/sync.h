/* Where a symbol lies in time and frequency, and the FFT window that reads it. */
#ifndef HFV_MODEM_OFDM_SYNC_H
#define HFV_MODEM_OFDM_SYNC_H

#include "dsp/fft.h"
#include "modem/ofdm/format.h"

typedef struct {
    int64_t symbol; /* Its place in the pilots' pattern is right; the rest is arbitrary. */
    double start;   /* Of its prefix, in baseband samples, midway between the paths. */
    /* An inverted signal is read from the baseband's conjugate, and these are taken there. */
    bool inverted;
    double tone_hz; /* Of the middle tone. */
    double turns;   /* The mixer's phase at `start`. */
} hfv_ofdm_sync;

/* A signal that a search has found. */
typedef struct {
    hfv_ofdm_sync sync;
    float signal_share; /* Roughly, of the tones' power. */
} hfv_ofdm_find;

/* As in hfv_transmission. */
double hfv_ofdm_offset_hz(const hfv_ofdm_sync *sync);
/* Moves to the symbol `count` later, which lies `samples` on. */
void hfv_ofdm_advance(hfv_ofdm_sync *sync, int64_t count, double samples);
/* The baseband must reach this far for the symbol to be read. */
int64_t hfv_ofdm_window_end(const hfv_ofdm_sync *sync);
/* Leaves the symbol's bins in `fft`, a forward one of HFV_OFDM_FFT, with the middle tone in bin 0.
 * Gives the turns by which bin k lags k times over, because the window lies early in the prefix. */
double hfv_ofdm_transform(const hfv_baseband *baseband, const hfv_ofdm_sync *sync, hfv_fft *fft);

#endif
