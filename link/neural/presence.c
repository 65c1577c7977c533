#include "link/neural/presence.h"

#include "dsp/maths.h"

/* In nats. Lower ones notice an end or a slip sooner, and mistake more fades for one;
 * bench_neural's depth and faults show both. The bias makes sure that noise alone ends a
 * transmission. */
static const float shaken_doubt = 8, lost_doubt = 20, most_doubt = 24;
static const float most_doubt_each = 6, bias = 0.2f;
/* Data pass for the mark less than once in a month of talk. */
static const float possible_mark = 3, certain_mark = 18;

/* A strong signal that goes at once has probably slipped, and even a live listener does better to
 * wait for the search than to hear nothing. */
enum { RECHECK_SYMBOLS = 7, LIVE_WAIT = 9 };
static const float strong_snr = 3;

void hfv_neural_presence_update(hfv_neural_presence *presence, const hfv_ofdm_symbol *symbol) {
    const float against = hfv_minf(bias - symbol->presence, most_doubt_each);
    presence->rechecks -= presence->rechecks > 0;
    if (symbol->jumped && presence->unsure == 0) presence->rechecks = RECHECK_SYMBOLS;
    presence->doubt = hfv_clampf(presence->doubt + against, 0, most_doubt);
    presence->unsure = presence->doubt > 0 || presence->rechecks > 0 ? presence->unsure + 1 : 0;
    if (presence->unsure == 0) presence->snr = symbol->signal / symbol->noise;

    /* One symbol alone is never enough. */
    presence->mark_evidence =
        hfv_maxf(presence->mark_evidence + hfv_minf(symbol->end, 0.7f * certain_mark), 0);
    presence->marks = presence->mark_evidence > 0
                          ? hfv_clamp_int(presence->marks + 1, 1, HFV_OFDM_END_SYMBOLS)
                          : 0;
}

bool hfv_neural_presence_is_shaken(const hfv_neural_presence *presence) {
    return presence->doubt > shaken_doubt || presence->rechecks > 0;
}

bool hfv_neural_presence_is_lost(const hfv_neural_presence *presence) {
    return presence->doubt > lost_doubt;
}

bool hfv_neural_presence_is_ended(const hfv_neural_presence *presence) {
    return presence->mark_evidence > certain_mark;
}

int hfv_neural_presence_held(const hfv_neural_presence *presence, bool is_live) {
    const bool has_slipped = presence->snr > strong_snr && presence->unsure <= LIVE_WAIT &&
                             hfv_neural_presence_is_shaken(presence);
    const int unsure = !is_live || has_slipped ? presence->unsure : 0;
    const int marks = !is_live || presence->mark_evidence > possible_mark ? presence->marks : 0;
    return unsure > marks ? unsure : marks;
}
