/* What both ends of the STANAG 4479 chain agree on. */
#ifndef HFV_LINK_STANAG4197_CHAIN_LAYOUT_H
#define HFV_LINK_STANAG4197_CHAIN_LAYOUT_H

#include "fec/interleaver.h"
#include "fec/reed_solomon.h"

#include <hfvoice/signal.h>

enum {
    HFV_FRAME_SYMBOLS = HFV_FRAME_BITS / HFV_RS_SYMBOL_BITS,
    HFV_SUPERFRAME_FRAMES = HFV_RS_SYMBOLS / HFV_FRAME_SYMBOLS,
    HFV_EOT_SYMBOLS = HFV_INTERLEAVER_DELAY, /* Annex G, 1. */
    /* From the frame in which the EOT begins to the end, the zeros that fill the last included. */
    HFV_EOT_FRAMES = (HFV_EOT_SYMBOLS + HFV_FRAME_SYMBOLS - 1) / HFV_FRAME_SYMBOLS
};

/* Annex G, 3. The first symbol follows 0. */
static inline uint8_t hfv_next_eot_symbol(uint8_t symbol) {
    return (uint8_t)((5 * symbol + 1) % 64);
}

#endif
