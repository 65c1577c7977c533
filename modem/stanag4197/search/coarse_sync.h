/* Watches, at almost no cost, for the cyclic prefixes of one kind of frame. What it finds is where
 * to search, not yet a signal. It is a lagged autocorrelation, folded at the frame's length, with a
 * constant false-alarm rate. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_COARSE_SYNC_H
#define HFV_MODEM_STANAG4197_SEARCH_COARSE_SYNC_H

#include "modem/stanag4197/fft_window.h"

enum { HFV_CORRELATOR_PLACES = 96 /* The longer frame, padded for vectors. */ };

typedef enum {
    HFV_CORRELATOR_SHORT,
    HFV_CORRELATOR_LONG,
    HFV_CORRELATOR_MEMORIES
} hfv_correlator_memory;

typedef struct {
    const hfv_frame_shape *shape;
    int64_t next; /* The first sample not yet used: a multiple of the frame's length. */
    float complex sums[HFV_CORRELATOR_MEMORIES][HFV_CORRELATOR_PLACES];
} hfv_correlator;

typedef struct {
    double start;     /* Of the latest frame whose whole span has come. */
    double offset_hz; /* Known only modulo the tones' spacing. */
    float signal_share;
} hfv_coarse_sync;

void hfv_correlator_start(hfv_correlator *correlator, const hfv_frame_shape *shape);
/* Takes in one more frame's length, if it has come. */
bool hfv_correlator_advance(hfv_correlator *correlator, const hfv_baseband *baseband);
/* Looks over about the last 12 frames, or the last 70. Noise gives a peak once in a few hundred. */
bool hfv_correlator_peak(const hfv_correlator *correlator, hfv_correlator_memory memory,
                         hfv_coarse_sync *coarse);

/* Starts an FFT window on the last `frames` before a peak. */
void hfv_fft_window_start_coarse(hfv_fft_window *window, hfv_fft *fft, const hfv_frame_shape *shape,
                                 const hfv_coarse_sync *coarse, int frames, bool inverted);

#endif
