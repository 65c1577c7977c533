#include "modem/stanag4197/voice/trellis.h"

/* Keeps a phase that jumps, as where samples were dropped, within reach. Higher recovers sooner,
 * and blurs a steady phase (sim --drop-every, thresholds.sh). */
static const float jump_odds = 2e-5f;
static const float least_likelihood = 1e-6f;

hfv_phase_moves hfv_phase_moves_of(const hfv_phase_map *map, bool backward) {
    hfv_phase_moves moves;
    for (int dibit = 0; dibit < HFV_DIBITS; dibit++)
        moves.of[dibit] =
            hfv_wrap((backward ? -1 : 1) * map->degrees[dibit] * HFV_PHASES / 360, HFV_PHASES);
    return moves;
}

HFV_LANE_INLINE float phase_cos(int phase) {
    return hfv_lane_cos((float)phase / HFV_PHASES);
}

HFV_LANE_INLINE float phase_sin(int phase) {
    return hfv_lane_sin((float)phase / HFV_PHASES);
}

HFV_VECTORISED static void observe(const hfv_complex_row *restrict pull,
                                   hfv_phase_message *restrict message) {
    HFV_EACH_TONE(k) {
        const float x = pull->real[k], y = pull->imaginary[k], size = sqrtf(x * x + y * y);
        const float least = hfv_lane_exp(-size);
#pragma GCC unroll 16
        for (int phase = 0; phase < HFV_PHASES / 2; phase++) {
            const float fit = hfv_lane_exp(x * phase_cos(phase) + y * phase_sin(phase));
            message->of[phase][k] = least * fit + least_likelihood;
            message->of[phase + HFV_PHASES / 2][k] = least / fit + least_likelihood;
        }
    }
}

/* The phase noise has a two-sided geometric distribution, whose long tails suit a fading path. That
 * is one recursion round the circle in each direction. */
HFV_VECTORISED static void phase_noise(const hfv_phase_message *restrict message,
                                       const float *restrict variance,
                                       hfv_phase_message *restrict predicted) {
    const float step = (float)HFV_TAU / HFV_PHASES;
    HFV_EACH_TONE(k) {
        const float steps = variance[k] / (step * step);
        const float ratio = steps / (1 + steps + sqrtf(1 + 2 * steps));
        float up = 0, down = 0, total = 0, rising[HFV_PHASES];
#pragma GCC unroll 32
        for (int phase = HFV_PHASES / 2; phase < HFV_PHASES; phase++) {
            up = message->of[phase][k] + ratio * up;
            down = message->of[HFV_PHASES - 1 - phase][k] + ratio * down;
            total += message->of[phase][k] + message->of[HFV_PHASES - 1 - phase][k];
        }
#pragma GCC unroll 32
        for (int phase = 0; phase < HFV_PHASES; phase++)
            rising[phase] = up = message->of[phase][k] + ratio * up;
        const float scale = (1 - ratio) / ((1 + ratio) * total);
#pragma GCC unroll 32
        for (int phase = HFV_PHASES - 1; phase >= 0; phase--) {
            predicted->of[phase][k] = scale * (rising[phase] + ratio * down) + jump_odds;
            down = message->of[phase][k] + ratio * down;
        }
    }
}

HFV_VECTORISED static void compare(const hfv_phase_message *restrict predicted,
                                   const hfv_phase_message *restrict opposite,
                                   hfv_phase_moves moves, hfv_dibit_odds *restrict likelihoods) {
    for (int dibit = 0; dibit < HFV_DIBITS; dibit++) {
        HFV_EACH_TONE(k) {
            float sum = 0;
#pragma GCC unroll 32
            for (int phase = 0; phase < HFV_PHASES; phase++)
                sum += predicted->of[phase][k] *
                       opposite->of[(phase + moves.of[dibit]) & (HFV_PHASES - 1)][k];
            likelihoods->of[dibit][k] = sum;
        }
    }
}

HFV_VECTORISED static void cross(const hfv_phase_message *restrict predicted,
                                 const hfv_dibit_odds *restrict priors, hfv_phase_moves moves,
                                 hfv_phase_message *restrict message) {
    for (int phase = 0; phase < HFV_PHASES; phase++) {
        const float *from[HFV_DIBITS];
        for (int dibit = 0; dibit < HFV_DIBITS; dibit++)
            from[dibit] = predicted->of[(phase - moves.of[dibit]) & (HFV_PHASES - 1)];
        HFV_EACH_TONE(k) {
            message->of[phase][k] *= priors->of[0][k] * from[0][k] + priors->of[1][k] * from[1][k] +
                                     priors->of[2][k] * from[2][k] + priors->of[3][k] * from[3][k];
        }
    }
}

HFV_VECTORISED static void average(const hfv_phase_message *restrict message,
                                   hfv_complex_row *restrict mean) {
    HFV_EACH_TONE(k) {
        float real = 0, imaginary = 0, total = 0;
#pragma GCC unroll 32
        for (int phase = 0; phase < HFV_PHASES; phase++) {
            real += message->of[phase][k] * phase_cos(phase);
            imaginary += message->of[phase][k] * phase_sin(phase);
            total += message->of[phase][k];
        }
        mean->real[k] = real / total;
        mean->imaginary[k] = imaginary / total;
    }
}

void hfv_trellis_observe(const hfv_complex_row *pull, hfv_phase_message *message) {
    observe(pull, message);
}

void hfv_trellis_add_phase_noise(const hfv_phase_message *message, const hfv_tone_row variance,
                                 hfv_phase_message *predicted) {
    phase_noise(message, variance, predicted);
}

void hfv_trellis_compare(const hfv_phase_message *predicted, const hfv_phase_message *opposite,
                         hfv_phase_moves moves, hfv_dibit_odds *likelihoods) {
    compare(predicted, opposite, moves, likelihoods);
}

void hfv_trellis_cross(const hfv_phase_message *predicted, const hfv_dibit_odds *priors,
                       hfv_phase_moves moves, hfv_phase_message *message) {
    cross(predicted, priors, moves, message);
}

void hfv_trellis_mean(const hfv_phase_message *message, hfv_complex_row *mean) {
    average(message, mean);
}
