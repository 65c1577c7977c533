#include "modem/stanag4197/frame_code.h"

#include "fec/golay.h"

void hfv_frame_encode(const uint8_t bits[HFV_FRAME_BITS], uint8_t coded[HFV_CODED_BITS]) {
    for (int side = 0; side < 2; side++) {
        uint32_t data = 0;
        for (int i = 0; i < HFV_WORD_DATA_BITS; i++)
            data = data << 1 | (bits[hfv_word_frame_bits[side][i]] != 0);
        const uint32_t word = hfv_golay_encode(data);
        for (int i = 0; i < HFV_WORD_BITS; i++)
            coded[2 * hfv_word_dibits[i] + side] = word >> (HFV_WORD_BITS - 1 - i) & 1;
        for (int i = 0; i < HFV_PLAIN_DIBITS; i++) {
            const hfv_plain_dibit *plain = &hfv_plain_dibits[i];
            coded[2 * plain->dibit + side] = bits[plain->frame_bits[side]] != 0;
        }
    }
}
