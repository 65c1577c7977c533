/* Cuts frames out of the baseband, one after another, and turns each into its tones. */
#ifndef HFV_MODEM_STANAG4197_FFT_WINDOW_H
#define HFV_MODEM_STANAG4197_FFT_WINDOW_H

#include "dsp/fft.h"
#include "modem/stanag4197/cyclic_prefix.h"

/* Where a run of frames lies. An inverted signal is read upright, and `offset_hz` is its offset
 * after that. */
typedef struct {
    double start; /* Of a frame, in baseband samples. */
    double offset_hz;
    bool inverted;
} hfv_sync_estimate;

typedef struct {
    hfv_sync_estimate sync; /* Of the next frame. Change `offset_hz` at will. */
    double clock_error;     /* How fast the sender's clock runs, as a fraction. */
    double turns;           /* The tuning oscillator's phase at the frame's start. */
    double skew;            /* How far the window has moved from where phases are measured. */
    hfv_cyclic_prefix prefix;
    hfv_fft *fft; /* Borrowed; of the shape's size. */
    float complex span[2 * HFV_MAX_BINS];
} hfv_fft_window;

void hfv_fft_window_start(hfv_fft_window *window, hfv_fft *fft, const hfv_cyclic_prefix *prefix,
                          hfv_sync_estimate sync);

/* Whether all of the next frame's span has come. */
bool hfv_fft_window_is_ready(const hfv_fft_window *window, const hfv_baseband *baseband);
/* Reads that span. The two calls after it use it, and hfv_fft_window_advance() moves on. */
void hfv_fft_window_read(hfv_fft_window *window, const hfv_baseband *baseband);
/* Writes every bin, from the lowest frequency up. The middle one is at half their count. */
void hfv_fft_window_tones(hfv_fft_window *window, float complex *bins);
/* Writes the noise power in those bins, as the cyclic prefix shows it: rough and blurred. */
void hfv_fft_window_noise(hfv_fft_window *window, float *powers);
void hfv_fft_window_advance(hfv_fft_window *window);

/* Takes the frames to be `samples` later, which turns each tone by its own angle. */
void hfv_fft_window_delay(hfv_fft_window *window, double samples);
/* Fits the cyclic prefix and centres the span on it. No tone's phase changes. */
void hfv_fft_window_centre(hfv_fft_window *window);

/* Sets the cyclic prefix, the timing and the fine tuning from the next `frames`, without moving on.
 */
void hfv_fft_window_survey(hfv_fft_window *window, const hfv_baseband *baseband, int frames);

#endif
