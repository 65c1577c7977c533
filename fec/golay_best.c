/* The likeliest Golay word. Each octet picks its better sign on its own. */
#include "fec/golay.h"

#include "dsp/maths.h"
#include "fec/golay_octets.h"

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
    for (int a = 1; a < WIDTH; a++) best_a = total[a][best_x] > total[best_a][best_x] ? a : best_a;
    *word = spell(&correlation, best_a, best_x);
    return by_x[best_x];
}
