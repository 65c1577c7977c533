/* Branch-free approximations, good to about 1e-4, that let the loops around them vectorise. */
#ifndef HFV_DSP_LANES_H
#define HFV_DSP_LANES_H

#include "dsp/maths.h"

#include <string.h>

/* Arrays are padded to this many floats, so that no loop has a scalar tail. */
enum { HFV_LANES = 16 };

/* A loop over one vector. Were it unrolled first, gcc would vectorise the loop around it, badly. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares `i`. */
#define HFV_EACH_LANE(i) _Pragma("GCC unroll 1") for (int i = 0; (i) < HFV_LANES; (i)++)

/* For a helper that must take on the vector width of its HFV_VECTORISED caller. */
#define HFV_LANE_INLINE static inline __attribute__((always_inline))

/* Rounds to the nearest whole number, for sizes under four million. */
HFV_LANE_INLINE float hfv_lane_round(float x) {
    const float no_fraction = 0x1.8p23f;
    const float shifted = x + no_fraction;
    return shifted - no_fraction;
}

HFV_LANE_INLINE float hfv_lane_sin(float turns) {
    const float x = turns - hfv_lane_round(turns), square = x * x;
    return x * (0.25f - square) *
           (25.132286f + square * (-64.799154f + square * (66.319292f - square * 32.879438f)));
}

HFV_LANE_INLINE float hfv_lane_cos(float turns) {
    return hfv_lane_sin(turns + 0.25f);
}

HFV_LANE_INLINE float hfv_lane_exp(float x) {
    const float octaves = hfv_clampf(x * 1.442695f, -100, 100);
    const float whole = hfv_lane_round(octaves), f = octaves - whole;
    const int32_t bits = ((int32_t)whole + 127) * (1 << 23);
    float scale;
    memcpy(&scale, &bits, sizeof scale);
    return scale * (1 + f * (0.6931242f + f * (0.2402410f + f * (0.0559064f + f * 0.0095829f))));
}

/* `x` is positive. */
HFV_LANE_INLINE float hfv_lane_log(float x) {
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    const int32_t octaves = (bits + 0x004afb0d) / (1 << 23) - 127; /* Leaves 0.707 to 1.414. */
    bits -= octaves * (1 << 23);
    float rest;
    memcpy(&rest, &bits, sizeof rest);
    const float z = (rest - 1) / (rest + 1), square = z * z;
    return 0.6931472f * (float)octaves + z * (2 + square * (0.6665561f + square * 0.4120293f));
}

/* The angle of x + iy in turns, good to a thousandth. */
HFV_LANE_INLINE float hfv_lane_angle(float y, float x) {
    const float ratio = (fabsf(x) - fabsf(y)) / (fabsf(x) + fabsf(y) + 1e-30f);
    const float quadrant = 0.125f + ratio * (0.0305f * ratio * ratio - 0.1548f);
    return copysignf(x < 0 ? 0.5f - quadrant : quadrant, y);
}

HFV_LANE_INLINE float hfv_lane_total(const float lanes[HFV_LANES]) {
    float quarter[4];
    for (int i = 0; i < 4; i++)
        quarter[i] = (lanes[i] + lanes[i + 8]) + (lanes[i + 4] + lanes[i + 12]);
    return (quarter[0] + quarter[2]) + (quarter[1] + quarter[3]);
}

/* In these two, `count` is a multiple of HFV_LANES. */
HFV_LANE_INLINE float hfv_lane_sum(const float *values, int count) {
    float sums[HFV_LANES] = {0};
    for (const float *end = values + count; values < end; values += HFV_LANES) {
        HFV_EACH_LANE(i) sums[i] += values[i];
    }
    return hfv_lane_total(sums);
}

HFV_LANE_INLINE float hfv_lane_dot(const float *a, const float *b, int count) {
    float sums[HFV_LANES] = {0};
    for (const float *end = a + count; a < end; a += HFV_LANES, b += HFV_LANES) {
        HFV_EACH_LANE(i) sums[i] += a[i] * b[i];
    }
    return hfv_lane_total(sums);
}

#endif
