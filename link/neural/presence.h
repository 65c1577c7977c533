/* Two CUSUM tests on a neural signal: that it has gone, and that it has marked its end. */
#ifndef HFV_LINK_NEURAL_PRESENCE_H
#define HFV_LINK_NEURAL_PRESENCE_H

#include "modem/ofdm/demodulator.h"

enum { HFV_NEURAL_LONGEST_FADE = 100 /* Symbols: the 4 s that the other modes are given. */ };

/* Start it zeroed. Each count is of the symbols since its sum was last zero. */
typedef struct {
    float doubt, mark_evidence;
    int unsure, marks;
    int rechecks; /* Symbols for which a jump leaves the lock in question. */
    float snr;    /* Of a tone, when it was last sure. */
} hfv_neural_presence;

void hfv_neural_presence_update(hfv_neural_presence *presence, const hfv_ofdm_symbol *symbol);
/* Then the loops should coast, and a search run. */
bool hfv_neural_presence_is_shaken(const hfv_neural_presence *presence);
/* Then the speech should be muted. */
bool hfv_neural_presence_is_lost(const hfv_neural_presence *presence);
bool hfv_neural_presence_is_ended(const hfv_neural_presence *presence);
/* How many of the newest symbols should wait, as they may lie past the end or be read again. */
int hfv_neural_presence_held(const hfv_neural_presence *presence, bool is_live);

#endif
