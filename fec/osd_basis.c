#include "fec/osd_basis.h"

#include "dsp/maths.h"

#include <string.h>

void hfv_osd_code_init(hfv_osd_code *code, int bits, int data_bits, hfv_osd_encode_fn *encode) {
    *code = (hfv_osd_code){.bits = bits, .data_bits = data_bits};
    for (int row = 0; row < data_bits; row++) {
        uint8_t word[HFV_OSD_MAX_BITS] = {0};
        word[row] = 1;
        encode(word);
        for (int i = 0; i < bits; i++) code->columns[row / 64][i] |= (uint64_t)word[i] << row % 64;
    }
}

bool hfv_osd_code_holds(const hfv_osd_code *code, const uint8_t *word) {
    uint64_t data[HFV_OSD_HALVES] = {0};
    for (int i = 0; i < code->data_bits; i++) data[i / 64] |= (uint64_t)word[i] << i % 64;
    for (int i = code->data_bits; i < code->bits; i++) {
        const uint64_t terms = (code->columns[0][i] & data[0]) ^ (code->columns[1][i] & data[1]);
        if (__builtin_parityll(terms) != word[i]) return false;
    }
    return true;
}

/* Sorts by counting, which has no branches to mispredict. Positive floats order as their bit
 * patterns do, and the place in the lowest byte breaks ties. */
HFV_VECTORISED static void sort_by_weight(const float *weights, int count, uint8_t *places) {
    int32_t keys[HFV_OSD_MAX_BITS] = {0};
    memcpy(keys, weights, (size_t)count * sizeof *keys);
    for (int i = 0; i < count; i++) keys[i] = (keys[i] & ~0xFF) | i;
    const int padded = (count + 15) & ~15;
    for (int i = 0; i < count; i++) {
        int heavier = 0;
        for (int j = 0; j < padded; j++) heavier += keys[j] > keys[i];
        places[heavier] = (uint8_t)i;
    }
}

/* Adds `change` to each column that has bit `row`. */
HFV_VECTORISED static void eliminate(uint64_t *restrict own, uint64_t *restrict other, int count,
                                     int row, uint64_t own_change, uint64_t other_change) {
    for (int i = 0; i < count; i++) {
        const uint64_t mask = 0 - (own[i] >> row & 1);
        own[i] ^= mask & own_change;
        other[i] ^= mask & other_change;
    }
}

/* Transposes 64 by 64 bits in place, by swapping ever smaller blocks. */
HFV_VECTORISED static void transpose(uint64_t rows[64]) {
    uint64_t mask = 0xFFFFFFFF;
#pragma GCC unroll 6
    for (int width = 32; width > 0; width /= 2, mask ^= mask << width) {
        for (int block = 0; block < 64; block += 2 * width) {
            for (int i = block; i < block + width; i++) {
                const uint64_t swapped = (rows[i] >> width ^ rows[i + width]) & mask;
                rows[i] ^= swapped << width;
                rows[i + width] ^= swapped;
            }
        }
    }
}

void hfv_osd_basis_find(hfv_osd_basis *basis, const hfv_osd_code *code, const float *weights,
                        const uint8_t *hard) {
    uint8_t places[HFV_OSD_MAX_BITS], pivot_rows[HFV_OSD_MAX_DATA_BITS];
    sort_by_weight(weights, code->bits, places);
    uint64_t columns[HFV_OSD_HALVES][HFV_OSD_MAX_BITS];
    for (int half = 0; half < HFV_OSD_HALVES; half++)
        for (int i = 0; i < code->bits; i++) columns[half][i] = code->columns[half][places[i]];

    uint64_t used[HFV_OSD_HALVES] = {0}, checks[HFV_OSD_HALVES][HFV_OSD_HALVES][64] = {{{0}}};
    int found = 0;
    basis->mismatch = (hfv_bit_set){{0}};
    for (int i = 0; i < code->bits; i++) {
        const int half = (columns[0][i] & ~used[0]) == 0;
        const uint64_t unused = columns[half][i] & ~used[half];
        if (unused) {
            const int row = __builtin_ctzll(unused);
            used[half] |= 1ULL << row;
            eliminate(&columns[half][i + 1], &columns[!half][i + 1], code->bits - i - 1, row,
                      columns[half][i] ^ 1ULL << row, columns[!half][i]);
            pivot_rows[found] = (uint8_t)(64 * half + row);
            basis->basis_places[found++] = places[i];
        } else {
            const int check = i - found;
            basis->check_places[check] = places[i];
            basis->mismatch.half[check / 64] |= (uint64_t)hard[places[i]] << check % 64;
            for (int h = 0; h < HFV_OSD_HALVES; h++)
                checks[h][check / 64][check % 64] = columns[h][i];
        }
    }

    for (int half = 0; 64 * half < found; half++)
        for (int h = 0; h < HFV_OSD_HALVES; h++) transpose(checks[half][h]);
    for (int i = 0; i < found; i++) {
        const int half = pivot_rows[i] / 64, row = pivot_rows[i] % 64;
        basis->rows[i] = (hfv_bit_set){{checks[half][0][row], checks[half][1][row]}};
        if (hard[basis->basis_places[i]])
            basis->mismatch = hfv_bit_set_xor(basis->mismatch, basis->rows[i]);
    }
}
