#include "fec/hamming.h"

/* In octal, as the standard prints them. */
const uint8_t hfv_hamming_parities[HFV_HAMMING_WORDS] = {000, 007, 013, 014, 015, 012, 006, 001,
                                                         016, 011, 005, 002, 003, 004, 010, 017};

int hfv_hamming_errors(unsigned data, unsigned parity) {
    /* Any single error leaves a syndrome of odd weight. */
    const unsigned syndrome = hfv_hamming_parities[data % HFV_HAMMING_WORDS] ^ parity;
    return syndrome == 0 ? 0 : __builtin_parity(syndrome) ? 1 : 2;
}
