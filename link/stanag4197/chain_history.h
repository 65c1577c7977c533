/* The recent soft values of the chain's stream, addressed by bit, and what can be read from them
 * without decoding: the zeros at the start and the EOT. */
#ifndef HFV_LINK_STANAG4197_CHAIN_HISTORY_H
#define HFV_LINK_STANAG4197_CHAIN_HISTORY_H

#include "link/stanag4197/chain_window.h"

enum {
    HFV_HISTORY_BITS = HFV_CHAIN_WINDOW_FRAMES * HFV_FRAME_BITS,
    HFV_EOT_BITS = HFV_EOT_SYMBOLS * HFV_RS_SYMBOL_BITS
};

typedef struct {
    int64_t first_bit, end_bit; /* What is held. Equal when nothing is. */
    float log_ratios[HFV_HISTORY_BITS];
    /* Each bit's expected sign, in 127ths. The start is repeated, so that no EOT wraps. */
    int16_t soft_signs[HFV_HISTORY_BITS + HFV_EOT_BITS];
} hfv_chain_history;

/* The stream's bits from where the EOT enters the interleaver: +1 or -1, or 0 for earlier data. */
typedef struct {
    int16_t signs[HFV_EOT_BITS];
} hfv_eot_pattern;

void hfv_chain_history_set(hfv_chain_history *history, int64_t frame, const float *log_ratios);

/* Undoes the interleaver for one superframe. */
void hfv_chain_history_gather(const hfv_chain_history *history, int64_t origin, int64_t superframe,
                              float log_ratios[HFV_RS_BITS]);

/* As hfv_chain_window_start_evidence(), where the first bits have the sign `fill`. */
double hfv_chain_history_start_evidence(const hfv_chain_history *history, int64_t origin, int fill);

/* The EOT that follows `superframes` of them. Only whether that is odd matters. */
void hfv_eot_pattern_init(hfv_eot_pattern *pattern, int superframes);
/* By how many standard deviations the stream from `bit` on follows `pattern`, or 0 where it does
 * so much less than the pattern itself would. */
double hfv_chain_history_match(const hfv_chain_history *history, int64_t bit,
                               const hfv_eot_pattern *pattern);

#endif
