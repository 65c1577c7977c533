/* The RS(27,9) code over GF(64) of STANAG 4479 (Annex F, 1). A word begins with its data, and as
 * bits each symbol comes least significant bit first. */
#ifndef HFV_FEC_REED_SOLOMON_H
#define HFV_FEC_REED_SOLOMON_H

#include "fec/osd.h"

enum {
    HFV_RS_SYMBOLS = 27,
    HFV_RS_DATA_SYMBOLS = 9,
    HFV_RS_SYMBOL_BITS = 6,
    HFV_RS_BITS = HFV_RS_SYMBOLS * HFV_RS_SYMBOL_BITS,
    HFV_RS_DATA_BITS = HFV_RS_DATA_SYMBOLS * HFV_RS_SYMBOL_BITS
};

void hfv_rs_pack(const uint8_t *bits, int symbol_count, uint8_t *symbols);
void hfv_rs_unpack(const uint8_t *symbols, int symbol_count, uint8_t *bits);

/* Each completes a word from its data. */
void hfv_rs_encode(uint8_t word[HFV_RS_SYMBOLS]);
void hfv_rs_encode_bits(uint8_t *word);

/* Corrects e errors and f erasures where 2 e + f <= 18, and gives e. Otherwise it gives -1 and
 * leaves `word`. Bit i of `erased` marks symbol i. */
int hfv_rs_correct(uint8_t word[HFV_RS_SYMBOLS], uint32_t erased);

/* A soft decoder of the 162 bits, for hfv_osd_decode(). NULL without memory. */
hfv_osd *hfv_rs_decoder_create(void);

#endif
