/* Decodes the BCH word from the eight copies in the system preamble. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_SYSTEM_WORD_H
#define HFV_MODEM_STANAG4197_SEARCH_SYSTEM_WORD_H

#include "fec/bch.h"
#include "modem/stanag4197/format.h"

/* The preamble's 16-tone frames up to the dummies: the reference, the framing and the word. */
enum {
    HFV_FIRST_WORD_ROW = 1 + HFV_FRAMING_FRAMES,
    HFV_PREAMBLE_ROWS = HFV_FIRST_WORD_ROW + HFV_SYSTEM_FRAMES
};

typedef struct {
    float complex of[HFV_PREAMBLE_ROWS][HFV_PREAMBLE_TONES];
} hfv_preamble_tones;

typedef struct {
    bool decoded;
    hfv_bch_message message;
    hfv_phase_map phase_map;
    /* Each dibit's phase change: exact if it was decoded, or else the best guess. */
    float complex changes[HFV_SYSTEM_DIBITS];
} hfv_system_word;

/* `tones` have a mean power of 1. It tries `phase_map` first, and unless `fixed` the other Gray
 * maps on both grids. */
void hfv_system_word_decode(hfv_osd *decoder, const hfv_preamble_tones *tones, float snr,
                            const hfv_phase_map *phase_map, bool fixed, hfv_system_word *word);

/* The phase change that leads to `row`, which is not the first. */
float complex hfv_preamble_change(const float complex changes[HFV_SYSTEM_DIBITS], int row,
                                  int tone);

#endif
