/* Where a voice frame's 54 bits and their Golay parity sit in its 39 dibits (STANAG 4197,
 * Annex B, Tables 1 and 2), and on which tones. Indices count from 0. Coded bit 2 d is the earlier
 * bit of dibit d. */
#ifndef HFV_MODEM_STANAG4197_FRAME_LAYOUT_H
#define HFV_MODEM_STANAG4197_FRAME_LAYOUT_H

#include "modem/stanag4197/reading.h"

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

/* The same under any reading. Every reading of the Golay code is fec/golay.h's in another order. */
typedef struct {
    uint8_t places[HFV_FRAME_BITS];     /* The coded bit that each frame bit is. */
    bool inverted;                      /* It is sent as its opposite. */
    uint8_t word_dibits[HFV_WORD_BITS]; /* Where each bit of fec/golay.h's words goes. */
    uint32_t word_flips;                /* The bits of those that are sent inverted. */
    int step, first_turn;               /* Frame f is rotated by step * (f + first_turn) tones. */
    bool tones_reversed;
    bool unknown_code; /* Receiver only: the words are not to be decoded. */
} hfv_frame_layout;

hfv_frame_layout hfv_frame_layout_of(const hfv_reading *reading);

/* Dibit d has place (d + this) mod 39 in `frame`. */
int hfv_layout_rotation(const hfv_frame_layout *layout, int64_t frame);
/* The tone at a place, or the place of a tone. */
static inline int hfv_layout_tone(const hfv_frame_layout *layout, int place) {
    return layout->tones_reversed ? HFV_TONES - 1 - place : place;
}
/* The number, modulo 39, of a frame with that rotation; -1 if there is none. */
int hfv_layout_frame(const hfv_frame_layout *layout, int rotation);

/* -1 if bit i of a word is sent inverted, and otherwise 1. */
static inline float hfv_layout_word_sign(const hfv_frame_layout *layout, int i) {
    return layout->word_flips >> (HFV_WORD_BITS - 1 - i) & 1 ? -1 : 1;
}

#endif
