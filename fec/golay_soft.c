/* Sums of likelihoods over all Golay words. */
#include "fec/golay.h"

#include "dsp/lanes.h"
#include "fec/golay_octets.h"

enum { PATTERNS = WIDTH * WIDTH, PADDED_BITS = 2 * HFV_LANES };

/* The likelihood of a bit of which nothing is known. Its size keeps every product within floats. */
static const float even_odds = 8;

typedef struct {
    float signs[WIDTH][PATTERNS];                                /* Of each bit in each pattern. */
    float upright[OCTETS][PATTERNS], inverted[OCTETS][PATTERNS]; /* Likelihoods. */
    pattern_table either;
    float clamped[PADDED_BITS];
} likelihoods;

HFV_LANE_INLINE void weigh_patterns(const float *restrict log_ratios, likelihoods *restrict of) {
    for (int bit = 0; bit < WIDTH; bit++)
        for (int a = 0; a < WIDTH; a++)
            for (int x = 0; x < WIDTH; x++)
                of->signs[bit][a * WIDTH + x] = a_signs[a][bit] * x_signs[x][bit];
    float padded[PADDED_BITS] = {0}, leanings[PADDED_BITS];
    memcpy(padded, log_ratios, HFV_GOLAY_BITS * sizeof *padded);
    KEEP_WHOLE for (int i = 0; i < PADDED_BITS; i++) {
        of->clamped[i] = hfv_clampf(padded[i], -HFV_GOLAY_MAX_LOG_RATIO, HFV_GOLAY_MAX_LOG_RATIO);
        leanings[i] = even_odds - 2 * even_odds / (1 + hfv_lane_exp(of->clamped[i]));
    }
    for (int octet = 0; octet < OCTETS; octet++) {
        float own[WIDTH];
        for (int bit = 0; bit < WIDTH; bit++) own[bit] = leanings[octet_bits[octet][bit]];
        float *either = (float *)of->either.of[octet];
        KEEP_WHOLE for (int i = 0; i < PATTERNS; i++) {
            float upright = 1, inverted = 1;
#pragma GCC unroll 8
            for (int bit = 0; bit < WIDTH; bit++) {
                upright *= even_odds + of->signs[bit][i] * own[bit];
                inverted *= even_odds - of->signs[bit][i] * own[bit];
            }
            of->upright[octet][i] = upright;
            of->inverted[octet][i] = inverted;
            either[i] = upright + inverted;
        }
    }
}

/* For each pattern of one octet, the likelihood of all that the two other octets may then be. */
HFV_LANE_INLINE void complete(const pattern_table *restrict either, int octet,
                              float rest[restrict PATTERNS]) {
    const float(*second)[WIDTH] = either->of[(octet + 1) % OCTETS];
    const float(*third)[WIDTH] = either->of[(octet + 2) % OCTETS];
    KEEP_WHOLE for (int x = 0; x < WIDTH; x++) {
#pragma GCC unroll 8
        for (int a = 0; a < WIDTH; a++) {
            float sum = 0;
#pragma GCC unroll 8
            for (int b = 0; b < WIDTH; b++) sum += second[b][x] * third[a ^ b][x];
            rest[a * WIDTH + x] = sum;
        }
    }
}

HFV_LANE_INLINE float evidence_of(float total) {
    return hfv_lane_log(total) - HFV_GOLAY_BITS * logf(even_odds) - HFV_GOLAY_DATA_BITS * logf(2);
}

HFV_VECTORISED static float sum_words(const float *log_ratios) {
    likelihoods of;
    float rest[PATTERNS];
    weigh_patterns(log_ratios, &of);
    complete(&of.either, 0, rest);
    return evidence_of(hfv_lane_dot(rest, (const float *)of.either.of[0], PATTERNS));
}

HFV_VECTORISED static float sum_words_by_bit(const float *log_ratios, float *extrinsic) {
    likelihoods of;
    weigh_patterns(log_ratios, &of);
    float with_zero[PADDED_BITS], with_one[PADDED_BITS], result[PADDED_BITS];
    KEEP_WHOLE for (int i = 0; i < PADDED_BITS; i++) with_zero[i] = with_one[i] = 1;
    for (int octet = 0; octet < OCTETS; octet++) {
        float rest[PATTERNS], upright[PATTERNS], inverted[PATTERNS];
        complete(&of.either, octet, rest);
        KEEP_WHOLE for (int i = 0; i < PATTERNS; i++) {
            upright[i] = rest[i] * of.upright[octet][i];
            inverted[i] = rest[i] * of.inverted[octet][i];
        }
        for (int bit = 0; bit < WIDTH; bit++) {
            float zero[HFV_LANES] = {0}, one[HFV_LANES] = {0};
            for (int at = 0; at < PATTERNS; at += HFV_LANES) {
                HFV_EACH_LANE(i) {
                    const bool kept = of.signs[bit][at + i] > 0;
                    const float as_sent = upright[at + i], turned = inverted[at + i];
                    zero[i] += kept ? as_sent : turned;
                    one[i] += kept ? turned : as_sent;
                }
            }
            with_zero[octet_bits[octet][bit]] = hfv_lane_total(zero);
            with_one[octet_bits[octet][bit]] = hfv_lane_total(one);
        }
    }
    KEEP_WHOLE for (int i = 0; i < PADDED_BITS; i++) result[i] =
        hfv_lane_log(with_zero[i]) - hfv_lane_log(with_one[i]) - of.clamped[i];
    memcpy(extrinsic, result, HFV_GOLAY_BITS * sizeof *result);
    return evidence_of(with_zero[0] + with_one[0]);
}

float hfv_golay_evidence(const float log_ratios[HFV_GOLAY_BITS]) {
    return sum_words(log_ratios);
}

float hfv_golay_soften(const float log_ratios[HFV_GOLAY_BITS], float extrinsic[HFV_GOLAY_BITS]) {
    return sum_words_by_bit(log_ratios, extrinsic);
}
