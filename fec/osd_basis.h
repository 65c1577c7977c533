/* A code rewritten so that its most reliable independent bits, the basis, determine the others. */
#ifndef HFV_FEC_OSD_BASIS_H
#define HFV_FEC_OSD_BASIS_H

#include "fec/osd.h"

#include <stdbool.h>

enum { HFV_OSD_MAX_BITS = HFV_OSD_MAX_DATA_BITS + HFV_OSD_MAX_CHECK_BITS, HFV_OSD_HALVES = 2 };

/* A set of up to 128 bits. */
typedef struct {
    uint64_t half[HFV_OSD_HALVES];
} hfv_bit_set;

static inline hfv_bit_set hfv_bit_set_xor(hfv_bit_set a, hfv_bit_set b) {
    return (hfv_bit_set){{a.half[0] ^ b.half[0], a.half[1] ^ b.half[1]}};
}

static inline bool hfv_bit_set_has(hfv_bit_set set, int bit) {
    return set.half[bit / 64] >> (bit % 64) & 1;
}

typedef struct {
    int bits, data_bits;
    /* For each bit of a word, the set of data bits whose sum it is. */
    uint64_t columns[HFV_OSD_HALVES][HFV_OSD_MAX_BITS];
} hfv_osd_code;

typedef struct {
    /* Places in the word, the most reliable first. */
    uint8_t basis_places[HFV_OSD_MAX_DATA_BITS], check_places[HFV_OSD_MAX_CHECK_BITS];
    hfv_bit_set rows[HFV_OSD_MAX_DATA_BITS]; /* The checks that each bit of the basis flips. */
    hfv_bit_set mismatch; /* The checks whose hard decisions disagree with those of the basis. */
} hfv_osd_basis;

void hfv_osd_code_init(hfv_osd_code *code, int bits, int data_bits, hfv_osd_encode_fn *encode);
bool hfv_osd_code_holds(const hfv_osd_code *code, const uint8_t *word);

/* `weights` are the sizes of the log-ratios and `hard` their signs, as bits. */
void hfv_osd_basis_find(hfv_osd_basis *basis, const hfv_osd_code *code, const float *weights,
                        const uint8_t *hard);

#endif
