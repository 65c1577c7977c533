#include "fec/hamming_21_16.h"

enum { DATA_BITS = 16 };

/* Table XVII, read backwards: the parity word that an error in each data bit gives. */
static const uint8_t parity_words[DATA_BITS] = {11, 20, 5,  26, 28, 22, 18, 19,
                                                3,  13, 14, 17, 7,  9,  12, 24};

uint8_t hfv_hamming_21_16_check_bits(uint16_t data) {
    uint8_t check_bits = 0;
    for (unsigned bit = 0; bit < DATA_BITS; bit++)
        check_bits ^= (uint8_t)((data >> bit & 1) * parity_words[bit]);
    return check_bits;
}

hfv_word_state hfv_hamming_21_16_correct(uint16_t *data, uint8_t check_bits) {
    const unsigned parity_word = hfv_hamming_21_16_check_bits(*data) ^ check_bits;
    if (parity_word == 0) return HFV_WORD_INTACT;
    const unsigned without_lowest_bit = parity_word & (parity_word - 1);
    if (without_lowest_bit == 0) return HFV_WORD_CORRECTED; /* A check bit was wrong. */
    for (unsigned bit = 0; bit < DATA_BITS; bit++) {
        if (parity_words[bit] != parity_word) continue;
        *data ^= (uint16_t)(1u << bit);
        return HFV_WORD_CORRECTED;
    }
    return HFV_WORD_BEYOND_REPAIR;
}
