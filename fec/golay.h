/* The Golay(24,12) code of STANAG 4197 (Annex B, 1 and 2). A word holds the first bit sent in bit
 * 23, so its data is `word >> 12`. Log-ratios are in the order sent, and must be finite. */
#ifndef HFV_FEC_GOLAY_H
#define HFV_FEC_GOLAY_H

#include <stdbool.h>
#include <stdint.h>

enum { HFV_GOLAY_DATA_BITS = 12, HFV_GOLAY_BITS = 24 };

uint32_t hfv_golay_encode(uint32_t data);

/* Zero for a word of the code. */
uint32_t hfv_golay_syndrome(uint32_t word);

/* The word that the signs of `log_ratios` spell, valid or not. */
uint32_t hfv_golay_slice(const float log_ratios[HFV_GOLAY_BITS]);

/* Writes the likeliest word, and gives its correlation: the sum of the log-ratios, negated where it
 * has a 1. */
float hfv_golay_best(const float log_ratios[HFV_GOLAY_BITS], uint32_t *word);

/* The two below sum over all the words. A log-ratio counts for no more than this. */
#define HFV_GOLAY_MAX_LOG_RATIO 9.0f

/* ln(P(what was heard | a word of the code) / P(what was heard | any 24 bits)). */
float hfv_golay_evidence(const float log_ratios[HFV_GOLAY_BITS]);

/* What the other 23 bits say of each bit, as a log-ratio. Returns the evidence. */
float hfv_golay_soften(const float log_ratios[HFV_GOLAY_BITS], float extrinsic[HFV_GOLAY_BITS]);

#endif
