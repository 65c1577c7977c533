/* Where a voice frame's 54 bits and their Golay parity sit in its 39 dibits (STANAG 4197,
 * Annex B, Tables 1 and 2). Indices count from 0. Coded bit 2 d is the earlier bit of dibit d. */
#ifndef HFV_MODEM_STANAG4197_FRAME_LAYOUT_H
#define HFV_MODEM_STANAG4197_FRAME_LAYOUT_H

#include <hfvoice/signal.h>

enum {
    HFV_CODED_BITS = 2 * HFV_TONES,
    HFV_WORD_DATA_BITS = 12,
    HFV_WORD_BITS = 24,
    HFV_PLAIN_DIBITS = HFV_TONES - HFV_WORD_BITS
};

/* The frame bits that each Golay word protects. */
extern const uint8_t hfv_word_frame_bits[2][HFV_WORD_DATA_BITS];
/* Bit i of word w is coded bit 2 * hfv_word_dibits[i] + w. */
extern const uint8_t hfv_word_dibits[HFV_WORD_BITS];

typedef struct {
    uint8_t dibit, frame_bits[2];
} hfv_plain_dibit;

/* The dibits that carry the unprotected bits. */
extern const hfv_plain_dibit hfv_plain_dibits[HFV_PLAIN_DIBITS];

bool hfv_frame_bit_is_protected(int frame_bit);

#endif
