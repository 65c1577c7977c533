#include "apps/rx/archive/piece.h"

#include <math.h>

static const double settled_s = 0.1; /* The meter's marks lag the input by less. */

void hfv_piece_begin(hfv_piece *piece, const hfv_heard *begun, double start_s) {
    *piece = (hfv_piece){.begun = *begun, .next_s = (long)fmax(start_s - 1, 0)};
}

void hfv_piece_follow(hfv_piece *piece, const hfv_input_level *level, const hfv_ledger *ledger) {
    const double heard_s = (double)level->now.samples / level->rate_hz - settled_s;
    for (; ledger->file >= 0 && (double)piece->next_s <= heard_s; piece->next_s++) {
        const double energy = hfv_input_level_at(level, (double)piece->next_s).energy;
        piece->fingerprint = hfv_piece_fingerprint(&piece->begun, energy);
        const char *name = hfv_ledger_find(ledger, HFV_LEDGER_CUT, piece->fingerprint);
        if (name) piece->earlier = name;
    }
}
