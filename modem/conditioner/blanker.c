#include "modem/conditioner/blanker.h"

#include "dsp/lanes.h"

enum {
    PIECE = 8,
    LONGEST_CRASH = 56 /* 15 ms. What stays loud for longer is a signal. */
};

/* All 39 tones in phase give a piece 8 times the average power. Lower blanks fainter crashes, and
 * the peaks of an unclipped signal (sim --crashes). */
static const float crash_ratio = 12;
static const float level_gain = 0.02f; /* About 110 ms. */

void hfv_blanker_run(hfv_blanker *blanker, float complex block[HFV_BASEBAND_BLOCK]) {
    for (float complex *piece = block; piece < block + HFV_BASEBAND_BLOCK; piece += PIECE) {
        const float power = hfv_energy(piece, PIECE) / PIECE;
        if (power <= crash_ratio * blanker->level) {
            blanker->level += level_gain * (power + HFV_SILENT_POWER - blanker->level);
            blanker->blanked = 0;
        } else if (blanker->blanked < LONGEST_CRASH && blanker->level > 1e-4f * power) {
            memset(piece, 0, PIECE * sizeof *piece);
            blanker->blanked += PIECE;
        } else {
            blanker->level = power;
            blanker->blanked = LONGEST_CRASH;
        }
    }
}
