/* Sums of likelihoods over all Golay words. This is the receiver's hottest code, so it is written
 * in vectors of eight, and its loops are unrolled until the tables' signs become constants. */
#include "fec/golay.h"

#include "dsp/lanes.h"
#include "fec/golay_octets.h"

typedef float eight __attribute__((vector_size(WIDTH * sizeof(float))));

#define UNROLLED _Pragma("GCC unroll 8")
#define EIGHT_OF(at) ((eight){at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)})

/* The likelihood of a bit of which nothing is known. Its size keeps every product within floats. */
static const float even_odds = 8;

/* Of each pattern a + x of each octet, with a vector across x. */
typedef struct {
    eight upright[OCTETS][WIDTH], inverted[OCTETS][WIDTH], either[OCTETS][WIDTH];
    float clamped[HFV_GOLAY_BITS];
} likelihoods;

HFV_LANE_INLINE void weigh_patterns(const float *restrict log_ratios, likelihoods *restrict of) {
    float leanings[HFV_GOLAY_BITS];
    KEEP_WHOLE for (int i = 0; i < HFV_GOLAY_BITS; i++) {
        of->clamped[i] =
            hfv_clampf(log_ratios[i], -HFV_GOLAY_MAX_LOG_RATIO, HFV_GOLAY_MAX_LOG_RATIO);
        leanings[i] = even_odds - 2 * even_odds / (1 + hfv_lane_exp(of->clamped[i]));
    }
    for (int octet = 0; octet < OCTETS; octet++) {
        eight kept[WIDTH], flipped[WIDTH];
        UNROLLED for (int bit = 0; bit < WIDTH; bit++) {
#define X_SIGN(x) x_signs[x][bit]
            const eight leaning = EIGHT_OF(X_SIGN) * leanings[octet_bits[octet][bit]];
            kept[bit] = even_odds + leaning;
            flipped[bit] = even_odds - leaning;
        }
        UNROLLED for (int a = 0; a < WIDTH; a++) {
            eight upright = (eight){0} + 1, inverted = upright;
            UNROLLED for (int bit = 0; bit < WIDTH; bit++) {
                upright *= a_signs[a][bit] > 0 ? kept[bit] : flipped[bit];
                inverted *= a_signs[a][bit] > 0 ? flipped[bit] : kept[bit];
            }
            of->upright[octet][a] = upright;
            of->inverted[octet][a] = inverted;
            of->either[octet][a] = upright + inverted;
        }
    }
}

/* For each pattern of one octet, the likelihood of all that the two other octets may then be. */
HFV_LANE_INLINE void complete(const likelihoods *restrict of, int octet, eight *restrict rest) {
    const eight *second = of->either[(octet + 1) % OCTETS],
                *third = of->either[(octet + 2) % OCTETS];
    UNROLLED for (int a = 0; a < WIDTH; a++) {
        eight sum = {0};
        UNROLLED for (int b = 0; b < WIDTH; b++) sum += second[b] * third[a ^ b];
        rest[a] = sum;
    }
}

HFV_LANE_INLINE float total_of(const eight *v) {
    return (((*v)[0] + (*v)[4]) + ((*v)[2] + (*v)[6])) +
           (((*v)[1] + (*v)[5]) + ((*v)[3] + (*v)[7]));
}

HFV_LANE_INLINE float evidence_of(float total) {
    return hfv_lane_log(total) - HFV_GOLAY_BITS * logf(even_odds) - HFV_GOLAY_DATA_BITS * logf(2);
}

HFV_VECTORISED static float sum_words(const float *log_ratios) {
    likelihoods of;
    eight rest[WIDTH], sum = {0};
    weigh_patterns(log_ratios, &of);
    complete(&of, 0, rest);
    UNROLLED for (int a = 0; a < WIDTH; a++) sum += rest[a] * of.either[0][a];
    return evidence_of(total_of(&sum));
}

/* The likelihood of the words that have a 0 at each bit of one octet, and a 1. */
HFV_LANE_INLINE void split_by_bit(const likelihoods *restrict of, int octet,
                                  float *restrict with_zero, float *restrict with_one) {
    eight rest[WIDTH], upright[WIDTH], inverted[WIDTH];
    complete(of, octet, rest);
    UNROLLED for (int a = 0; a < WIDTH; a++) {
        upright[a] = rest[a] * of->upright[octet][a];
        inverted[a] = rest[a] * of->inverted[octet][a];
    }
    UNROLLED for (int bit = 0; bit < WIDTH; bit++) {
        eight kept = {0}, flipped = {0};
        UNROLLED for (int a = 0; a < WIDTH; a++) {
            kept += a_signs[a][bit] > 0 ? upright[a] : inverted[a];
            flipped += a_signs[a][bit] > 0 ? inverted[a] : upright[a];
        }
        const eight plus = (1 + EIGHT_OF(X_SIGN)) / 2, minus = 1 - plus;
        const eight zero = plus * kept + minus * flipped, one = minus * kept + plus * flipped;
        with_zero[octet_bits[octet][bit]] = total_of(&zero);
        with_one[octet_bits[octet][bit]] = total_of(&one);
    }
}

HFV_VECTORISED static float sum_words_by_bit(const float *restrict log_ratios,
                                             float *restrict extrinsic) {
    likelihoods of;
    float with_zero[HFV_GOLAY_BITS], with_one[HFV_GOLAY_BITS];
    weigh_patterns(log_ratios, &of);
    for (int octet = 0; octet < OCTETS; octet++) split_by_bit(&of, octet, with_zero, with_one);
    KEEP_WHOLE for (int i = 0; i < HFV_GOLAY_BITS; i++) extrinsic[i] =
        hfv_lane_log(with_zero[i]) - hfv_lane_log(with_one[i]) - of.clamped[i];
    return evidence_of(with_zero[0] + with_one[0]);
}

float hfv_golay_evidence(const float log_ratios[HFV_GOLAY_BITS]) {
    return sum_words(log_ratios);
}

float hfv_golay_soften(const float log_ratios[HFV_GOLAY_BITS], float extrinsic[HFV_GOLAY_BITS]) {
    return sum_words_by_bit(log_ratios, extrinsic);
}
