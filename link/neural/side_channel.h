/* The call sign, as the 108 bits of a message indicator, coded and repeated every 114 symbols. */
#ifndef HFV_LINK_NEURAL_SIDE_CHANNEL_H
#define HFV_LINK_NEURAL_SIDE_CHANNEL_H

#include "modem/ofdm/format.h"

#include <hfvoice/signal.h>

enum { HFV_SIDE_SYMBOLS = 114, HFV_SIDE_BITS = HFV_SIDE_SYMBOLS * HFV_OFDM_SIDE_BITS };

void hfv_side_encode(const uint8_t mi[HFV_MI_BYTES], uint8_t coded[HFV_SIDE_BITS]);

/* Start it zeroed, and again whenever the symbols' numbers may have slipped. */
typedef struct {
    float log_ratios[HFV_SIDE_BITS]; /* Summed over the repeats. */
    int64_t symbols;
    bool is_read;
} hfv_side_reader;

/* Takes a symbol's log ratios. Its number need be right only within the pilots' pattern. Once the
 * call sign has passed its check, it is written to `call`. */
void hfv_side_read(hfv_side_reader *reader, int64_t symbol, const float heard[HFV_OFDM_SIDE_BITS],
                   char call[HFV_CALL_LENGTH + 1]);
/* A last try, at the end of a transmission. */
void hfv_side_finish(hfv_side_reader *reader, char call[HFV_CALL_LENGTH + 1]);

#endif
