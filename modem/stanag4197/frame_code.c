#include "modem/stanag4197/frame_code.h"

#include "fec/golay.h"

void hfv_frame_encode(const hfv_frame_layout *layout, const uint8_t bits[HFV_FRAME_BITS],
                      uint8_t coded[HFV_CODED_BITS]) {
    for (int i = 0; i < HFV_FRAME_BITS; i++)
        coded[layout->places[i]] = (bits[i] != 0) != layout->inverted;
    for (int side = 0; side < 2; side++) {
        uint32_t data = 0;
        for (int i = 0; i < HFV_WORD_DATA_BITS; i++)
            data = data << 1 | coded[2 * layout->word_dibits[i] + side];
        const uint32_t word = hfv_golay_encode(data) ^ layout->word_flips;
        for (int i = HFV_WORD_DATA_BITS; i < HFV_WORD_BITS; i++)
            coded[2 * layout->word_dibits[i] + side] = word >> (HFV_WORD_BITS - 1 - i) & 1;
    }
}

bool hfv_frame_codes_match(const hfv_frame_layout *a, const hfv_frame_layout *b) {
    /* No two readings with the overall parity in different places make the same words. */
    const int parity = HFV_WORD_DATA_BITS;
    if (a->word_dibits[parity] != b->word_dibits[parity] || a->word_flips != b->word_flips)
        return false;
    /* The zero word and a basis. */
    for (int row = 0; row <= HFV_WORD_DATA_BITS; row++) {
        const uint32_t sent = hfv_golay_encode(1U << row) ^ a->word_flips;
        uint8_t by_dibit[HFV_TONES] = {0};
        for (int i = 0; i < HFV_WORD_BITS; i++)
            by_dibit[a->word_dibits[i]] = sent >> (HFV_WORD_BITS - 1 - i) & 1;
        uint32_t heard = 0;
        for (int i = 0; i < HFV_WORD_BITS; i++) heard = heard << 1 | by_dibit[b->word_dibits[i]];
        if (hfv_golay_syndrome(heard ^ b->word_flips) != 0) return false;
    }
    return true;
}

bool hfv_readings_share_code(const hfv_reading *a, const hfv_reading *b) {
    const hfv_frame_layout first = hfv_frame_layout_of(a), second = hfv_frame_layout_of(b);
    return first.step == second.step && first.tones_reversed == second.tones_reversed &&
           hfv_frame_codes_match(&first, &second);
}
