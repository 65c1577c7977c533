#include "fec/golay.h"

enum { GENERATOR = 0xAE3, CHECK_BITS = 11, DATA_MASK = 0xFFF };

/* Assumed without Figure 1: the data, the overall parity bit, then x^10 to x^0. */
uint32_t hfv_golay_encode(uint32_t data) {
    data &= DATA_MASK;
    uint32_t rest = data << CHECK_BITS;
    for (int bit = HFV_GOLAY_DATA_BITS - 1; bit >= 0; bit--)
        rest ^= (rest >> (bit + CHECK_BITS) & 1) * ((uint32_t)GENERATOR << bit);
    const uint32_t word = data << HFV_GOLAY_DATA_BITS | rest;
    return word | (uint32_t)__builtin_parity(word) << CHECK_BITS;
}

uint32_t hfv_golay_syndrome(uint32_t word) {
    return (hfv_golay_encode(word >> HFV_GOLAY_DATA_BITS) ^ word) & DATA_MASK;
}

uint32_t hfv_golay_slice(const float log_ratios[HFV_GOLAY_BITS]) {
    uint32_t word = 0;
    for (int i = 0; i < HFV_GOLAY_BITS; i++) word = word << 1 | (log_ratios[i] < 0);
    return word;
}
