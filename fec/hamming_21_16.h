/* The (21,16) code of APC/SQ (MIL-STD-188-113, 5.4.2.7). Bit n of a data word is the standard's
 * bit n, and bit n of the check bits is CKT-n. */
#ifndef HFV_FEC_HAMMING_21_16_H
#define HFV_FEC_HAMMING_21_16_H

#include <stdint.h>

typedef enum { HFV_WORD_INTACT, HFV_WORD_CORRECTED, HFV_WORD_BEYOND_REPAIR } hfv_word_state;

uint8_t hfv_hamming_21_16_check_bits(uint16_t data);

/* Corrects any one error among the 21 bits. A word beyond repair is left as it came. */
hfv_word_state hfv_hamming_21_16_correct(uint16_t *data, uint8_t check_bits);

#endif
