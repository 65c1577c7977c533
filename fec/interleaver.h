/* The convolutional interleaver of STANAG 4479 (Annex F, 2). Symbols count from 0. */
#ifndef HFV_FEC_INTERLEAVER_H
#define HFV_FEC_INTERLEAVER_H

#include <stdint.h>

enum {
    HFV_INTERLEAVER_ROWS = 6,
    HFV_INTERLEAVER_ROW_DELAY = 48, /* Each row stores 8 more symbols, and moves at every sixth. */
    HFV_INTERLEAVER_DELAY = (HFV_INTERLEAVER_ROWS - 1) * HFV_INTERLEAVER_ROW_DELAY
};

/* A symbol keeps its row, so `symbol` may be its number going in or coming out. */
static inline int hfv_interleaver_delay(int64_t symbol) {
    const int row = (int)(symbol % HFV_INTERLEAVER_ROWS);
    return (row < 0 ? row + HFV_INTERLEAVER_ROWS : row) * HFV_INTERLEAVER_ROW_DELAY;
}

/* Start it zeroed: the rows are assumed to begin full of zeros. */
typedef struct {
    uint8_t recent[256];
    int64_t count;
} hfv_interleaver;

static inline uint8_t hfv_interleave(hfv_interleaver *interleaver, uint8_t symbol) {
    const int64_t number = interleaver->count++;
    interleaver->recent[(uint8_t)number] = symbol;
    return interleaver->recent[(uint8_t)(number - hfv_interleaver_delay(number))];
}

#endif
