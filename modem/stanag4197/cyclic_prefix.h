/* What an OFDM frame's cyclic prefix shows. Each sample of the cyclic prefix is sent again one
 * transform later, so comparing such pairs gives the timing, the spread of the paths, the tuning
 * and the noise, whatever the data; and averaging them takes up to 1.2 dB off the noise. The model
 * is van de Beek's: Gaussian samples, correlated in pairs by SNR / (1 + SNR) on each path.
 *
 * * A span is two transforms' length of samples, with the cyclic prefix in the middle of its first
 * half. */
#ifndef HFV_MODEM_STANAG4197_CYCLIC_PREFIX_H
#define HFV_MODEM_STANAG4197_CYCLIC_PREFIX_H

#include "modem/stanag4197/frame_shape.h"

#include <math.h>

enum { HFV_MAX_BINS = HFV_VOICE_FFT / HFV_DECIMATION };

typedef struct {
    const hfv_frame_shape *shape;
    float correlation[HFV_MAX_BINS]; /* Of each pair, from 0 to 1, averaged over frames. */
    float frames;                    /* How many that average stands for. */

    /* What hfv_prefix_fit() makes of it. */
    float signal_share;               /* The signal's part of the power, where pairs agree. */
    float middle;                     /* Where that is, from the middle of the first half. */
    float early_weight[HFV_MAX_BINS]; /* The earlier sample's part in a pair's average. */
    float repeated[HFV_MAX_BINS];     /* From 1 where every path repeats, to 0 where none does. */
    float clean_taper[HFV_MAX_BINS];  /* Over the pairs that differ by noise alone. */
    float noise_gain;                 /* Of the averaging: 1 for a plain window, or less. */
} hfv_cyclic_prefix;

/* The prefix's correlation in one frame. Its angle is the tuning error over one transform. */
typedef struct {
    float complex inside; /* The mean product in the cyclic prefix. */
    float power;          /* The mean there. */
    float outside;        /* The mean real product to one side of it: the side with more. */
} hfv_prefix_match;

/* Samples from the start of a span to the start of its frame. */
static inline int hfv_span_lead(const hfv_frame_shape *shape) {
    return (shape->fft - hfv_prefix_samples(shape)) / 2;
}

/* Of the angle by which the prefix shows the tuning, over that many voice frames. */
static inline double hfv_prefix_deviation_radians(float signal_share, int frames) {
    return sqrt((1 - signal_share * signal_share) / (22.0 * frames)) / signal_share;
}

/* Starts from a single path. */
void hfv_prefix_start(hfv_cyclic_prefix *prefix, const hfv_frame_shape *shape, float signal_share);
/* Starts from what was learned of another kind of frame, or the same. */
void hfv_prefix_inherit(hfv_cyclic_prefix *prefix, const hfv_frame_shape *shape,
                        const hfv_cyclic_prefix *earlier);

/* Averages a span in with a `weight` of up to 1, remembering at most `most_frames`. */
void hfv_prefix_learn(hfv_cyclic_prefix *prefix, const float complex *span, float weight,
                      float most_frames);
void hfv_prefix_fit(hfv_cyclic_prefix *prefix);
/* Follows frames that are taken to begin `samples` later. Fit it again afterwards. */
void hfv_prefix_move(hfv_cyclic_prefix *prefix, int samples);

hfv_prefix_match hfv_prefix_correlate(const hfv_cyclic_prefix *prefix, const float complex *span);
/* ln of the odds that a frame is there, at about the cyclic prefix's SNR or fainter, against none.
 */
float hfv_prefix_evidence(const hfv_cyclic_prefix *prefix, hfv_prefix_match match,
                          float least_power);

#endif
