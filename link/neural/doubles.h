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

/* Whether the channel is much louder at `found` than it was before `last_sure`. */
bool hfv_neural_is_louder(const hfv_baseband *baseband, const hfv_ofdm_sync *last_sure,
                          const hfv_ofdm_sync *found);
/* Whether it also became so at a stroke, as when another station keys. */
bool hfv_neural_is_intruder(const hfv_baseband *baseband, const hfv_ofdm_sync *last_sure,
                            const hfv_ofdm_sync *found);
/* Keeps `lost` if the channel stayed busy, and no other waits. */
void hfv_neural_remember(hfv_neural_waiting *waiting, const hfv_baseband *baseband,
                         hfv_neural_waiting lost);
/* The id of the transmission that `found` continues, or 0. */
unsigned hfv_neural_resumed(const hfv_neural_waiting *waiting, const hfv_ofdm_sync *found);

#endif
