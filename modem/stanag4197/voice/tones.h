/* A value for each of the 39 tones, padded with zeros so that loops over them vectorise whole. */
#ifndef HFV_MODEM_STANAG4197_VOICE_TONES_H
#define HFV_MODEM_STANAG4197_VOICE_TONES_H

#include "dsp/lanes.h"

#include <hfvoice/signal.h>

enum { HFV_TONE_LANES = 3 * HFV_LANES };

/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares `k`. */
#define HFV_EACH_TONE(k) _Pragma("GCC unroll 1") for (int k = 0; (k) < HFV_TONE_LANES; (k)++)

typedef float hfv_tone_row[HFV_TONE_LANES];

typedef struct {
    hfv_tone_row real, imaginary;
} hfv_complex_row;

/* 1 for a tone, and 0 for the padding. */
HFV_LANE_INLINE float hfv_is_tone(int k) {
    return k < HFV_TONES ? 1 : 0;
}

/* From -1 at the lowest tone to 1 at the highest. */
HFV_LANE_INLINE float hfv_tone_place(int k) {
    return (float)(2 * k - (HFV_TONES - 1)) / (HFV_TONES - 1);
}

HFV_LANE_INLINE float hfv_row_sum(const hfv_tone_row row) {
    return hfv_lane_sum(row, HFV_TONE_LANES);
}

HFV_LANE_INLINE float hfv_row_dot(const hfv_tone_row a, const hfv_tone_row b) {
    return hfv_lane_dot(a, b, HFV_TONE_LANES);
}

#endif
