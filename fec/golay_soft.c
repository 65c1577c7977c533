/* Soft decoding by Turyn's construction. With its bits reordered into three octets, every Golay
 * word is (a + x, b + x, a + b + x), where a and b come from one (8,4) Hamming code and x from
 * another. Any octet may also be inverted, and each picks its better sign on its own, which leaves
 * 8 x 8 x 8 sums in place of 4096 correlations. The innermost loops are one vector wide. */
#include "fec/golay.h"

#include "dsp/maths.h"

enum { OCTETS = 3, WIDTH = 8 };

static const uint8_t octet_bits[OCTETS][WIDTH] = {
    {0, 1, 2, 3, 4, 7, 13, 10}, {5, 11, 21, 16, 23, 17, 15, 19}, {9, 18, 8, 22, 12, 14, 6, 20}};

/* Half of each Hamming code, as signs. Row i times row j is row i ^ j. */
static const float a_signs[WIDTH][WIDTH] = {
    {1, 1, 1, 1, 1, 1, 1, 1},     {-1, -1, 1, -1, 1, 1, 1, -1}, {1, -1, -1, 1, -1, 1, 1, -1},
    {-1, 1, -1, -1, -1, 1, 1, 1}, {1, 1, -1, -1, 1, -1, 1, -1}, {-1, -1, -1, 1, 1, -1, 1, 1},
    {1, -1, 1, -1, -1, -1, 1, 1}, {-1, 1, 1, 1, -1, -1, 1, -1}};
static const float x_signs[WIDTH][WIDTH] = {
    {1, 1, 1, 1, 1, 1, 1, 1},     {-1, 1, -1, -1, 1, 1, 1, -1}, {1, -1, 1, -1, -1, 1, 1, -1},
    {-1, -1, -1, 1, -1, 1, 1, 1}, {1, 1, -1, 1, -1, -1, 1, -1}, {-1, 1, 1, -1, -1, -1, 1, 1},
    {1, -1, -1, -1, 1, -1, 1, 1}, {-1, -1, 1, 1, 1, -1, 1, -1}};

/* Keeps a loop whole for the vectoriser, which does poorly with it once it is unrolled. */
#define KEEP_WHOLE _Pragma("GCC unroll 1")

/* A value for each pattern a + x of each octet. */
typedef struct {
    float of[OCTETS][WIDTH][WIDTH];
} pattern_table;

HFV_VECTORISED static void correlate(const float *restrict log_ratios,
                                     pattern_table *restrict correlation) {
    float x_by_bit[WIDTH][WIDTH];
    for (int bit = 0; bit < WIDTH; bit++)
        for (int x = 0; x < WIDTH; x++) x_by_bit[bit][x] = x_signs[x][bit];
    for (int octet = 0; octet < OCTETS; octet++) {
        float values[WIDTH];
        for (int bit = 0; bit < WIDTH; bit++) values[bit] = log_ratios[octet_bits[octet][bit]];
        KEEP_WHOLE for (int x = 0; x < WIDTH; x++) {
            for (int a = 0; a < WIDTH; a++) {
                float sum = 0;
                for (int bit = 0; bit < WIDTH; bit++)
                    sum += a_signs[a][bit] * (values[bit] * x_by_bit[bit][x]);
                correlation->of[octet][a][x] = sum;
            }
        }
    }
}

/* For each pattern of one octet, the most that the two other octets can add to it. */
HFV_VECTORISED static void complete(const pattern_table *restrict correlation, int octet,
                                    float rest[restrict WIDTH][WIDTH]) {
    const float(*second)[WIDTH] = correlation->of[(octet + 1) % OCTETS];
    const float(*third)[WIDTH] = correlation->of[(octet + 2) % OCTETS];
    KEEP_WHOLE for (int x = 0; x < WIDTH; x++) {
#pragma GCC unroll 8
        for (int a = 0; a < WIDTH; a++) {
            float most = 0;
#pragma GCC unroll 8
            for (int b = 0; b < WIDTH; b++)
                most = hfv_maxf(most, fabsf(second[b][x]) + fabsf(third[a ^ b][x]));
            rest[a][x] = most;
        }
    }
}

/* For each bit of one octet, the best correlation of a word that has a 0 there, and a 1. */
HFV_VECTORISED static void best_by_bit(const float *restrict own, const float *restrict rest,
                                       float *restrict with_zero, float *restrict with_one) {
    KEEP_WHOLE for (int bit = 0; bit < WIDTH; bit++) with_zero[bit] = with_one[bit] = 0;
    for (int a = 0; a < WIDTH; a++) {
        KEEP_WHOLE for (int bit = 0; bit < WIDTH; bit++) {
            float zero = 0, one = 0;
#pragma GCC unroll 8
            for (int x = 0; x < WIDTH; x++) {
                const float signed_own = a_signs[a][bit] * x_signs[x][bit] * own[a * WIDTH + x];
                zero = hfv_maxf(zero, rest[a * WIDTH + x] + signed_own);
                one = hfv_maxf(one, rest[a * WIDTH + x] - signed_own);
            }
            with_zero[bit] = hfv_maxf(with_zero[bit], zero);
            with_one[bit] = hfv_maxf(with_one[bit], one);
        }
    }
}

float hfv_golay_soften(const float log_ratios[HFV_GOLAY_BITS], float posterior[HFV_GOLAY_BITS]) {
    pattern_table correlation;
    correlate(log_ratios, &correlation);
    float rest[WIDTH][WIDTH], with_zero[WIDTH], with_one[WIDTH];
    for (int octet = 0; octet < OCTETS; octet++) {
        complete(&correlation, octet, rest);
        best_by_bit((const float *)correlation.of[octet], (const float *)rest, with_zero, with_one);
        for (int bit = 0; bit < WIDTH; bit++)
            posterior[octet_bits[octet][bit]] = (with_zero[bit] - with_one[bit]) / 2;
    }
    return hfv_maxf(with_zero[0], with_one[0]);
}

/* The best word whose first octet is a + x. */
static uint32_t spell(const pattern_table *correlation, int a, int x) {
    int best_b = 0;
    float most = -1;
    for (int b = 0; b < WIDTH; b++) {
        const float sum = fabsf(correlation->of[1][b][x]) + fabsf(correlation->of[2][a ^ b][x]);
        best_b = sum > most ? b : best_b;
        most = hfv_maxf(most, sum);
    }
    const int rows[OCTETS] = {a, best_b, a ^ best_b};
    uint32_t word = 0;
    for (int octet = 0; octet < OCTETS; octet++) {
        const float sign = copysignf(1, correlation->of[octet][rows[octet]][x]);
        for (int bit = 0; bit < WIDTH; bit++) {
            const uint32_t one = sign * a_signs[rows[octet]][bit] * x_signs[x][bit] < 0;
            word |= one << (HFV_GOLAY_BITS - 1 - octet_bits[octet][bit]);
        }
    }
    return word;
}

float hfv_golay_best(const float log_ratios[HFV_GOLAY_BITS], uint32_t *word) {
    pattern_table correlation;
    correlate(log_ratios, &correlation);
    float total[WIDTH][WIDTH], by_x[WIDTH] = {0};
    complete(&correlation, 0, total);
    KEEP_WHOLE for (int x = 0; x < WIDTH; x++) {
        for (int a = 0; a < WIDTH; a++) {
            total[a][x] += fabsf(correlation.of[0][a][x]);
            by_x[x] = hfv_maxf(by_x[x], total[a][x]);
        }
    }
    int best_x = 0, best_a = 0;
    for (int x = 1; x < WIDTH; x++) best_x = by_x[x] > by_x[best_x] ? x : best_x;
    if (!word) return by_x[best_x];
    for (int a = 1; a < WIDTH; a++) best_a = total[a][best_x] > total[best_a][best_x] ? a : best_a;
    *word = spell(&correlation, best_a, best_x);
    return by_x[best_x];
}
