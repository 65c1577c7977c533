#include "vocoder/lpc/oscillators.h"

#include "dsp/lanes.h"

/* A voice does not glide further than this in half a frame; a larger step is cross-faded. */
static const float widest_glide = 1.15f;

/* Half a frame is made in pieces, each at a steady frequency. */
enum { PIECES = 3, PIECE = HFV_LPC_HALF_FRAME / PIECES };

/* Lines are sounded this many at a time. A whole vector would more often be part empty. */
enum { GROUP = HFV_LANES / 2 };

/* A sinusoid by the recurrence next = factor * now - last. */
typedef struct {
    float factor, last, now;
} resonator;

HFV_LANE_INLINE resonator strike(float turns, float turns_per_sample) {
    const float sine = hfv_lane_sin(turns_per_sample / 2);
    const float cosine = hfv_lane_cos(turns_per_sample / 2);
    /* Twice the whole step's cosine, in a form that cannot pass 2 and make the sound grow. */
    const float factor = 2 * (cosine * cosine - sine * sine) / (cosine * cosine + sine * sine);
    return (resonator){.factor = factor,
                       .last = hfv_lane_sin(turns - turns_per_sample),
                       .now = hfv_lane_sin(turns)};
}

/* Adds line `k` to one lane of `sums`. `fundamental` is the fundamental's phase where each piece
 * starts, and where the last ends. */
HFV_LANE_INLINE void add_line(const hfv_lpc_lines *from, const hfv_lpc_lines *to,
                              const float *fundamental, int k, float sums[][GROUP], int lane) {
    const float first = from->amplitudes[k], last = to->amplitudes[k], harmonic = (float)(k + 1);
    const float old_offset = from->offsets[k], new_offset = to->offsets[k];
    const float offset = first > 0 ? old_offset : new_offset;
    const float change = last > 0 ? new_offset - offset : 0;
    const float drift = (change - hfv_lane_round(change)) / PIECES;
    const float growth = (last - first) / HFV_LPC_HALF_FRAME;
    resonator pieces[PIECES];
    float amplitudes[PIECES];
#pragma GCC unroll 3
    for (int p = 0; p < PIECES; p++) {
        pieces[p] =
            strike(harmonic * fundamental[p] + offset + drift * (float)p,
                   (harmonic * (fundamental[p + 1] - fundamental[p]) + drift) * (1.0f / PIECE));
        amplitudes[p] = first + growth * (float)(p * PIECE);
    }
    /* The pieces run side by side, so that none waits for its own last result. */
#pragma GCC unroll 30
    for (int n = 0; n < PIECE; n++) {
#pragma GCC unroll 3
        for (int p = 0; p < PIECES; p++) {
            const resonator was = pieces[p];
            sums[p * PIECE + n][lane] += amplitudes[p] * was.now;
            amplitudes[p] += growth;
            pieces[p].last = was.now;
            pieces[p].now = was.factor * was.now - was.last;
        }
    }
}

/* Adds up the lanes of each sample, in two steps that vectorise with few shuffles. */
HFV_LANE_INLINE void add_totals(float sums[][GROUP], float *restrict out) {
    float quarters[HFV_LPC_HALF_FRAME][4];
    for (int n = 0; n < HFV_LPC_HALF_FRAME; n++) {
#pragma GCC unroll 1
        for (int i = 0; i < 4; i++) quarters[n][i] = sums[n][i] + sums[n][i + 4];
    }
    for (int n = 0; n < HFV_LPC_HALF_FRAME; n++)
        out[n] += (quarters[n][0] + quarters[n][1]) + (quarters[n][2] + quarters[n][3]);
}

/* Returns the phase of the fundamental at the end. */
HFV_VECTORISED static float glide(const hfv_lpc_lines *from, const hfv_lpc_lines *to, float turns,
                                  float *restrict out) {
    const float start = HFV_LPC_HALF_FRAME / from->period;
    const float bend = (HFV_LPC_HALF_FRAME / to->period - start) / 2;
    float fundamental[PIECES + 1], sums[HFV_LPC_HALF_FRAME][GROUP] = {0};
    for (int p = 0; p <= PIECES; p++) {
        const float along = (float)p / PIECES;
        fundamental[p] = turns + along * (start + along * bend);
    }
    for (int first = 0; first < from->count || first < to->count; first += GROUP) {
#pragma GCC unroll 1
        for (int i = 0; i < GROUP; i++) add_line(from, to, fundamental, first + i, sums, i);
    }
    add_totals(sums, out);
    return fundamental[PIECES] - hfv_lane_round(fundamental[PIECES]);
}

void hfv_lpc_oscillators_run(hfv_lpc_oscillators *bank, const hfv_lpc_lines *next,
                             float out[HFV_LPC_HALF_FRAME]) {
    const float period = bank->lines.period;
    if (period * widest_glide < next->period || period > next->period * widest_glide) {
        if (bank->lines.count > 0)
            glide(&bank->lines, &(hfv_lpc_lines){.period = period}, bank->turns, out);
        bank->lines = (hfv_lpc_lines){.period = next->period};
    }
    if (bank->lines.count > 0 || next->count > 0)
        bank->turns = glide(&bank->lines, next, bank->turns, out);
    bank->lines = *next;
}
