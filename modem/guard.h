/* What a frame's cyclic extension shows. Each sample of the guard is sent again one transform
 * later, so comparing such twins gives the timing, the spread of the paths, the tuning and the
 * noise, whatever the data; and averaging them takes up to 1.2 dB off the noise.
 *
 * A span is two transforms' length of samples, with the guard in the middle of its first half. */
#ifndef HFV_MODEM_GUARD_H
#define HFV_MODEM_GUARD_H

#include "modem/baseband.h"

enum { HFV_MAX_BINS = HFV_VOICE_FFT / HFV_DECIMATION };

typedef struct {
    const hfv_frame_shape *shape;
    float likeness[HFV_MAX_BINS]; /* Of each pair of twins, from 0 to 1, averaged over frames. */
    float frames;                 /* How many that average stands for. */

    /* What hfv_guard_fit() makes of it. */
    float signal_share;               /* The signal's part of the power, where twins are alike. */
    float middle;                     /* Where that is, from the middle of the first half. */
    float early_weight[HFV_MAX_BINS]; /* The earlier twin's part in their average. */
    float alike[HFV_MAX_BINS];        /* From 1 where every path repeats, to 0 where none does. */
    float clean_taper[HFV_MAX_BINS];  /* Over the twins that differ by noise alone. */
    float noise_gain;                 /* Of the averaging: 1 for a plain window, or less. */
} hfv_guard;

/* How the twins of one frame agree. Its angle is the tuning error over one transform. */
typedef struct {
    float complex inside; /* The mean product in the guard. */
    float power;          /* The mean there. */
    float outside;        /* The mean real product to one side of it: the side with more. */
} hfv_twin_match;

/* Samples from the start of a span to the start of its frame. */
static inline int hfv_span_lead(const hfv_frame_shape *shape) {
    return (shape->fft - hfv_guard_samples(shape)) / 2;
}

/* Starts from a single path. */
void hfv_guard_start(hfv_guard *guard, const hfv_frame_shape *shape, float signal_share);
/* Starts from what was learned of another kind of frame, or the same. */
void hfv_guard_inherit(hfv_guard *guard, const hfv_frame_shape *shape, const hfv_guard *earlier);

/* Averages a span in with a `weight` of up to 1, remembering at most `most_frames`. */
void hfv_guard_learn(hfv_guard *guard, const float complex *span, float weight, float most_frames);
void hfv_guard_fit(hfv_guard *guard);
/* Follows frames that are taken to begin `samples` later. Fit it again afterwards. */
void hfv_guard_move(hfv_guard *guard, int samples);

hfv_twin_match hfv_guard_match(const hfv_guard *guard, const float complex *span);
/* ln of the odds that a frame is there, at about the guard's SNR or fainter, against none. */
float hfv_guard_evidence(const hfv_guard *guard, hfv_twin_match match, float least_power);

#endif
