/* The BCH(252,128) word of the system preamble (STANAG 4197, Annex A, 8 and 9). */
#ifndef HFV_FEC_BCH_H
#define HFV_FEC_BCH_H

#include "fec/osd.h"

#include <hfvoice/signal.h>

enum { HFV_BCH_BITS = 252 };

typedef struct {
    int control; /* 0 to 15. */
    uint8_t mi[HFV_MI_BYTES];
} hfv_bch_message;

void hfv_bch_encode(const hfv_bch_message *message, uint8_t word[HFV_BCH_BITS]);

/* NULL without memory. Free it with hfv_osd_destroy(). */
hfv_osd *hfv_bch_decoder_create(void);

/* False, with `message` untouched, unless it is sure. `effort` is as in hfv_osd_decode(). */
bool hfv_bch_decode(hfv_osd *decoder, const float log_ratios[HFV_BCH_BITS], int effort,
                    hfv_bch_message *message);

#endif
