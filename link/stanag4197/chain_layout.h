/* What both ends of the STANAG 4479 chain agree on. */
#ifndef HFV_LINK_STANAG4197_CHAIN_LAYOUT_H
#define HFV_LINK_STANAG4197_CHAIN_LAYOUT_H

#include "fec/interleaver.h"
#include "fec/reed_solomon.h"
#include "modem/stanag4197/reading.h"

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

/* Whether a symbol of the stream is one that the interleaver held at the start. */
static inline bool hfv_symbol_is_fill(int64_t symbol) {
    return symbol < hfv_interleaver_delay(symbol);
}

/* The points of a reading that concern the chain. */
typedef struct {
    int fill; /* The sign of the interleaver's first bits, or 0 if they are random. */
    bool symbols_reversed;
} hfv_chain_reading;

static inline hfv_chain_reading hfv_chain_reading_of(const hfv_reading *reading) {
    return (hfv_chain_reading){hfv_reading_value(reading, HFV_POINT_INTERLEAVER_FILL),
                               hfv_reading_value(reading, HFV_POINT_SYMBOL_ORDER)};
}

/* Where in its frame a bit of the stream is sent. */
static inline int hfv_chain_place(const hfv_chain_reading *reading, int bit) {
    const int within = bit % HFV_RS_SYMBOL_BITS;
    return reading->symbols_reversed ? bit + HFV_RS_SYMBOL_BITS - 1 - 2 * within : bit;
}

#endif
