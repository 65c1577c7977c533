/* Cuts frames out of the baseband, one after another, and turns each into its tones. */
#ifndef HFV_MODEM_SLICER_H
#define HFV_MODEM_SLICER_H

#include "dsp/fft.h"
#include "modem/guard.h"

/* Where a run of frames lies. An inverted signal is read upright, and `offset_hz` is its offset
 * after that. */
typedef struct {
    double start; /* Of a frame, in baseband samples. */
    double offset_hz;
    bool inverted;
} hfv_bearing;

typedef struct {
    hfv_bearing bearing; /* Of the next frame. Change `offset_hz` at will. */
    double clock_error;  /* How fast the sender's clock runs, as a fraction. */
    double turns;        /* The tuning oscillator's phase at the frame's start. */
    double skew;         /* How far the window has moved from where phases are measured. */
    hfv_guard guard;
    hfv_fft *fft; /* Borrowed; of the shape's size. */
    float complex span[2 * HFV_MAX_BINS];
} hfv_slicer;

void hfv_slicer_start(hfv_slicer *slicer, hfv_fft *fft, const hfv_guard *guard,
                      hfv_bearing bearing);

/* Whether all of the next frame's span has come. */
bool hfv_slicer_is_ready(const hfv_slicer *slicer, const hfv_baseband *baseband);
/* Reads that span. The two calls after it use it, and hfv_slicer_advance() moves on. */
void hfv_slicer_read(hfv_slicer *slicer, const hfv_baseband *baseband);
/* Writes every bin, from the lowest frequency up. The middle one is at half their count. */
void hfv_slicer_tones(hfv_slicer *slicer, float complex *bins);
/* Writes the noise power in those bins, as the twins' difference shows it: rough and blurred. */
void hfv_slicer_noise(hfv_slicer *slicer, float *powers);
void hfv_slicer_advance(hfv_slicer *slicer);

/* Takes the frames to be `samples` later, which turns each tone by its own angle. */
void hfv_slicer_delay(hfv_slicer *slicer, double samples);
/* Fits the guard and centres the span on it. No tone's phase changes. */
void hfv_slicer_centre(hfv_slicer *slicer);

/* Sets the guard, the timing and the fine tuning from the next `frames`, without moving on. */
void hfv_slicer_survey(hfv_slicer *slicer, const hfv_baseband *baseband, int frames);

#endif
