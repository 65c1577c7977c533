/* Decodes the BCH word from the eight copies in the system preamble. Each tone is a slowly turning
 * phasor in Gaussian noise, read by decision-feedback differential detection. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_SYSTEM_WORD_H
#define HFV_MODEM_STANAG4197_SEARCH_SYSTEM_WORD_H

#include "modem/stanag4197/lock.h"
#include "modem/stanag4197/preamble_code.h"

/* The preamble's 16-tone frames up to the dummies: the reference, the framing and the word. */
enum {
    HFV_FIRST_WORD_ROW = 1 + HFV_FRAMING_FRAMES,
    HFV_PREAMBLE_ROWS = HFV_FIRST_WORD_ROW + HFV_SYSTEM_FRAMES
};

typedef struct {
    float complex of[HFV_PREAMBLE_ROWS][HFV_PREAMBLE_TONES];
    hfv_framing_signs framing;
} hfv_preamble_tones;

typedef struct {
    bool decoded;
    hfv_bch_message message;
    hfv_phase_map phase_map;
    hfv_reading reading;
    /* Each dibit's phase change: exact if it was decoded, or else the best guess. */
    float complex changes[HFV_SYSTEM_DIBITS];
} hfv_system_word;

typedef struct {
    hfv_osd *own, *whole; /* For our reading of the word, and for any other. */
} hfv_word_decoders;

/* `tones` have a mean power of 1. It tries what is `expected` first, and then whatever that leaves
 * open: the other Gray maps on both grids, and the other readings of the word. */
void hfv_system_word_decode(const hfv_word_decoders *decoders, const hfv_preamble_tones *tones,
                            float snr, const hfv_expectation *expected, hfv_system_word *word);

/* The phase change that leads to `row`, which is not the first. */
float complex hfv_preamble_change(const hfv_preamble_tones *tones,
                                  const float complex changes[HFV_SYSTEM_DIBITS], int row,
                                  int tone);

#endif
