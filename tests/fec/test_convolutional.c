#include "dsp/random.h"
#include "fec/convolutional.h"

#include <criterion/criterion.h>
#include <math.h>

enum { BITS = 114, OUTPUTS = HFV_CONVOLUTIONAL_OUTPUTS, FREE_BITS = BITS - HFV_CONVOLUTIONAL_TAIL };

Test(convolutional, a_single_one_spells_out_the_generators) {
    const uint8_t bits[7] = {1};
    const unsigned generators[OUTPUTS] = {0117, 0127, 0155, 0171};
    uint8_t coded[7][OUTPUTS];
    hfv_convolutional_encode(bits, 7, coded);
    for (int i = 0; i < 7; i++)
        for (int output = 0; output < OUTPUTS; output++)
            cr_expect_eq(coded[i][output], generators[output] >> i & 1);
}

static int words_wrong(double eb_n0_db, int known_bits) {
    hfv_random random = hfv_random_start(1, 0);
    const double deviation = sqrt(OUTPUTS / 2.0 / pow(10, eb_n0_db / 10));
    int wrong = 0;
    for (int word = 0; word < 100; word++) {
        uint8_t bits[BITS] = {0}, coded[BITS][OUTPUTS], decoded[BITS];
        bool is_zero[BITS];
        float heard[BITS * OUTPUTS];
        for (int i = 0; i < BITS; i++) {
            is_zero[i] = i >= FREE_BITS - known_bits;
            bits[i] = !is_zero[i] && hfv_random_bits(&random) & 1;
        }
        hfv_convolutional_encode(bits, BITS, coded);
        for (int i = 0; i < BITS * OUTPUTS; i++)
            heard[i] = (float)((coded[i / OUTPUTS][i % OUTPUTS] ? -1 : 1) +
                               deviation * hfv_random_gaussian(&random));
        hfv_convolutional_decode(heard, is_zero, BITS, decoded);
        wrong += memcmp(bits, decoded, BITS) != 0;
    }
    return wrong;
}

Test(convolutional, words_come_through_at_4_db_and_not_at_minus_2) {
    cr_expect_leq(words_wrong(4, 0), 1);
    cr_expect_gt(words_wrong(-2, 0), 90);
}

Test(convolutional, bits_known_to_be_zero_cannot_go_wrong) {
    cr_expect_eq(words_wrong(-10, FREE_BITS), 0);
}
