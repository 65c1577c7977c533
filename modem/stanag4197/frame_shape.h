/* The voice frame and the preamble frame, in baseband samples. */
#ifndef HFV_MODEM_STANAG4197_FRAME_SHAPE_H
#define HFV_MODEM_STANAG4197_FRAME_SHAPE_H

#include "modem/baseband.h"
#include "modem/stanag4197/format.h"

typedef struct {
    int fft, samples;
    double center_hz; /* The audio frequency of the tone that is put in the middle bin. */
    int first_bin;    /* Of the lowest tone, counted from the middle one. */
} hfv_frame_shape;

extern const hfv_frame_shape hfv_voice_shape, hfv_preamble_shape;

static inline int hfv_prefix_samples(const hfv_frame_shape *shape) {
    return shape->samples - shape->fft;
}

static inline double hfv_bin_hz(const hfv_frame_shape *shape) {
    return (double)HFV_BASEBAND_RATE_HZ / shape->fft;
}

#endif
