/* Tells a double from dropped samples, and knows the station that it cut short when that is heard
 * again: its symbols and its pilots' pattern stay on one grid in time. */
#ifndef HFV_LINK_NEURAL_DOUBLES_H
#define HFV_LINK_NEURAL_DOUBLES_H

#include "modem/baseband.h"
#include "modem/ofdm/sync.h"

/* A transmission that may go on under another. Start it zeroed. */
typedef struct {
    unsigned id; /* 0 if there is none. */
    hfv_ofdm_sync last_sure;
} hfv_neural_waiting;

/* Watches the channel's power for a second station. Start it zeroed. */
typedef struct {
    int symbols;
    float last, alone; /* Of the last symbol, and of the one station. */
    float unrest;      /* The mean change from one symbol to the next, in nepers. */
    int louder;        /* Symbols for which it has been well above `alone`. */
    int doubled;       /* Above 0 while it stays so after a step, and for a little after. */
} hfv_neural_level;

/* Takes in the symbol that begins at the baseband sample `start`. */
void hfv_neural_level_update(hfv_neural_level *level, const hfv_baseband *baseband, double start);

/* Keeps `lost` if the channel stayed busy, and no other waits. */
void hfv_neural_remember(hfv_neural_waiting *waiting, const hfv_baseband *baseband,
                         const hfv_neural_level *level, hfv_neural_waiting lost);
/* The id of the transmission that `found` continues, or 0. */
unsigned hfv_neural_resumed(const hfv_neural_waiting *waiting, const hfv_ofdm_sync *found);

#endif
