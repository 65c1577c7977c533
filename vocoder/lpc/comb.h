/* A frame's all-pole spectrum, sampled at the harmonics of one period. The synthesiser sounds these
 * lines, and the encoder predicts from them what will be heard. */
#ifndef HFV_VOCODER_LPC_COMB_H
#define HFV_VOCODER_LPC_COMB_H

#include "dsp/lanes.h"
#include "vocoder/lpc/frame.h"

enum {
    HFV_LPC_MAX_LINES = 80,
    HFV_LPC_NOISE_PERIOD = 98 /* Noise is made of 48 lines, each wandering about its place. */
};

typedef struct {
    int count;  /* Lines below half the sample rate. Line 0 is the fundamental. */
    int padded; /* `count` rounded up to whole vectors. */
    float turns[HFV_LPC_MAX_LINES]; /* Each line's frequency, in turns a sample. */
    float cosine[HFV_LPC_MAX_LINES], sine[HFV_LPC_MAX_LINES];
    float de_emphasis[HFV_LPC_MAX_LINES]; /* A power gain; zero in the padding. */
    float metered[HFV_LPC_MAX_LINES];     /* How much of a line's power counts in the level. */
} hfv_lpc_comb;

/* A(z), the inverse of the synthesis filter, lowest delay first. */
typedef struct {
    float taps[HFV_LPC_ORDER + 1];
} hfv_lpc_filter;

hfv_lpc_filter hfv_lpc_filter_from(const float log_area_ratios[HFV_LPC_ORDER]);
float hfv_lpc_log_area_ratio(float reflection);

/* The inverse of that, but held inside ±1, so that every filter is stable whatever bits arrive. */
HFV_LANE_INLINE float hfv_lpc_reflection(float log_area_ratio) {
    const float ratio = hfv_lane_exp(hfv_clampf(log_area_ratio, -6, 6));
    return (ratio - 1) / (ratio + 1);
}

typedef struct {
    float real, imaginary;
} hfv_lpc_response;

/* The conjugate of A at one line, by Clenshaw's recurrence. The taps lie `stride` apart. */
HFV_LANE_INLINE hfv_lpc_response hfv_lpc_respond(const float *taps, int stride, float cosine,
                                                 float sine) {
    float last = 0, before = 0;
#pragma GCC unroll 10
    for (int i = HFV_LPC_ORDER; i > 0; i--) {
        const float next = (taps[i * stride] - before) + 2 * cosine * last;
        before = last;
        last = next;
    }
    return (hfv_lpc_response){1 - before + cosine * last, sine * last};
}

HFV_LANE_INLINE float hfv_lpc_power_of(hfv_lpc_response response) {
    return response.real * response.real + response.imaginary * response.imaginary + 1e-9f;
}

void hfv_lpc_comb_init(hfv_lpc_comb *comb, float period, const hfv_lpc_emphasis *emphasis);

/* Lines at any `count` frequencies, each in turns a sample. */
void hfv_lpc_comb_place(hfv_lpc_comb *comb, const float *turns, int count,
                        const hfv_lpc_emphasis *emphasis);

/* The power of each line of de-emphasised speech whose RMS, as its standard measures it, is 1. */
void hfv_lpc_comb_powers(const hfv_lpc_comb *comb, const hfv_lpc_filter *filter, float *powers);

/* The phase of the synthesis filter at each line, in turns. */
void hfv_lpc_comb_phases(const hfv_lpc_comb *comb, const hfv_lpc_filter *filter, float *turns);

#endif
