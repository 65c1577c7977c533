/* The Hamming (8,4) code that protects LPC-10's unvoiced frames (STANAG 4198, Table 16). */
#ifndef HFV_FEC_HAMMING_H
#define HFV_FEC_HAMMING_H

#include <stdint.h>

enum { HFV_HAMMING_WORDS = 16 };

/* The four parity bits for each value of the four data bits. */
extern const uint8_t hfv_hamming_parities[HFV_HAMMING_WORDS];

/* The fewest bit errors that explain a received word: 0, 1 or 2. */
int hfv_hamming_errors(unsigned data, unsigned parity);

#endif
