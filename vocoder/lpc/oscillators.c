#include "vocoder/lpc/oscillators.h"

#include "dsp/lanes.h"

/* A voice does not glide further than this in half a frame; a larger step is cross-faded. */
static const float widest_glide = 1.15f;

/* Half a frame is made in pieces, each at a steady frequency. */
enum { PIECES = 3, PIECE = HFV_LPC_HALF_FRAME / PIECES };

/* Lines are sounded this many at a time. A whole vector would more often be part empty. */
enum { GROUP = HFV_LANES / 2, LANES = PIECES * GROUP };

/* The pieces of a group of lines run side by side, so that none waits for its own last result. */
typedef struct {
    float factors[LANES], lasts[LANES], nows[LANES], amplitudes[LANES], growths[LANES];
} resonators;

/* `fundamental` is the phase of line 0 where the piece starts, then where it ends. */
HFV_LANE_INLINE void start_piece(const hfv_lpc_lines *from, const hfv_lpc_lines *to, int k,
                                 int piece, const float fundamental[2], resonators *bank,
                                 int lane) {
    const float first = from->amplitudes[k], last = to->amplitudes[k], harmonic = (float)(k + 1);
    const float old_offset = from->offsets[k], new_offset = to->offsets[k];
    const float offset = first > 0 ? old_offset : new_offset;
    const float change = last > 0 ? new_offset - offset : 0;
    const float drift = (change - hfv_lane_round(change)) * (1.0f / PIECES);
    const float turns = harmonic * fundamental[0] + offset + drift * (float)piece;
    const float step = (harmonic * (fundamental[1] - fundamental[0]) + drift) * (1.0f / PIECE);
    const float sine = hfv_lane_sin(step / 2), cosine = hfv_lane_cos(step / 2);
    /* Twice the whole step's cosine, in a form that cannot pass 2 and make the sound grow. */
    bank->factors[lane] = 2 * (cosine * cosine - sine * sine) / (cosine * cosine + sine * sine);
    bank->lasts[lane] = hfv_lane_sin(turns - step);
    bank->nows[lane] = hfv_lane_sin(turns);
    bank->growths[lane] = (last - first) * (1.0f / HFV_LPC_HALF_FRAME);
    bank->amplitudes[lane] = first + bank->growths[lane] * (float)(piece * PIECE);
}

/* Runs the recurrence next = factor * now - last, a few samples for each pass over the state. */
HFV_LANE_INLINE void ring(resonators *restrict bank, float sums[restrict PIECE][LANES]) {
    enum { RUN = 6 };
    for (int first = 0; first < PIECE; first += RUN) {
#pragma GCC unroll 1
        for (int i = 0; i < LANES; i++) {
            float last = bank->lasts[i], now = bank->nows[i], amplitude = bank->amplitudes[i];
#pragma GCC unroll 6
            for (int n = 0; n < RUN; n++) {
                const float next = bank->factors[i] * now - last;
                sums[first + n][i] += amplitude * now;
                amplitude += bank->growths[i];
                last = now;
                now = next;
            }
            bank->lasts[i] = last;
            bank->nows[i] = now;
            bank->amplitudes[i] = amplitude;
        }
    }
}

/* Adds up the lanes of each sample, in two steps that vectorise with few shuffles. */
HFV_LANE_INLINE void add_totals(float sums[PIECE][LANES], float *restrict out) {
    float quarters[HFV_LPC_HALF_FRAME][4];
    for (int p = 0; p < PIECES; p++) {
        for (int n = 0; n < PIECE; n++) {
            const float *group = &sums[n][p * GROUP];
#pragma GCC unroll 1
            for (int i = 0; i < 4; i++) quarters[p * PIECE + n][i] = group[i] + group[i + 4];
        }
    }
    for (int n = 0; n < HFV_LPC_HALF_FRAME; n++)
        out[n] += (quarters[n][0] + quarters[n][1]) + (quarters[n][2] + quarters[n][3]);
}

/* Returns the phase of the fundamental at the end. */
HFV_VECTORISED static float glide(const hfv_lpc_lines *from, const hfv_lpc_lines *to, float turns,
                                  float *restrict out) {
    const float start = HFV_LPC_HALF_FRAME / from->period;
    const float bend = (HFV_LPC_HALF_FRAME / to->period - start) / 2;
    float fundamental[PIECES + 1], sums[PIECE][LANES] = {0};
    for (int p = 0; p <= PIECES; p++) {
        const float along = (float)p / PIECES;
        fundamental[p] = turns + along * (start + along * bend);
    }
    for (int first = 0; first < from->count || first < to->count; first += GROUP) {
        resonators bank;
        for (int p = 0; p < PIECES; p++) {
#pragma GCC unroll 1
            for (int i = 0; i < GROUP; i++)
                start_piece(from, to, first + i, p, fundamental + p, &bank, p * GROUP + i);
        }
        ring(&bank, sums);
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
