/* The BCH(252,128) word of the system preamble (STANAG 4197, Annex A, 8 and 9). */
#ifndef HFV_FEC_BCH_H
#define HFV_FEC_BCH_H

#include "fec/osd.h"

#include <hfvoice/signal.h>

/* The data is the message and then 16 zeros. */
enum { HFV_BCH_BITS = 252, HFV_BCH_DATA_BITS = 128, HFV_BCH_MESSAGE_BITS = 112 };

#define HFV_BCH_MAX_DOUBT 1e-6

typedef struct {
    int control; /* 0 to 15. */
    uint8_t mi[HFV_MI_BYTES];
} hfv_bch_message;

bool hfv_bch_message_is_zero(const hfv_bch_message *message);

void hfv_bch_encode(const hfv_bch_message *message, uint8_t word[HFV_BCH_BITS]);

/* NULL without memory. Free it with hfv_osd_destroy(). */
hfv_osd *hfv_bch_decoder_create(void);

/* False, with `message` untouched, unless it is sure. `effort` is as in hfv_osd_decode(). */
bool hfv_bch_decode(hfv_osd *decoder, const float log_ratios[HFV_BCH_BITS], int effort,
                    hfv_bch_message *message);

/* The parts of those, for words that are put together in another order. */

void hfv_bch_spell(const hfv_bch_message *message, uint8_t data[HFV_BCH_DATA_BITS]);
hfv_bch_message hfv_bch_message_of(const uint8_t data[HFV_BCH_MESSAGE_BITS]);
/* The 124 checks of `count` bits, under the generator or its reciprocal. Powers rise in both. */
void hfv_bch_checks(const uint8_t *data, int count, bool reciprocal, uint8_t *checks);
/* A decoder that takes none of the 128 bits to be zero. NULL without memory. */
hfv_osd *hfv_bch_whole_decoder_create(void);

#endif
