/* How well each code of each field explains a received LPC-10 frame. Every likelihood is divided by
 * that of random bits, so 1 means "no evidence". */
#ifndef HFV_VOCODER_LPC10_LIKELIHOOD_H
#define HFV_VOCODER_LPC10_LIKELIHOOD_H

#include "vocoder/lpc10/layout.h"

enum { HFV_LPC10_PITCH_ROOM = 64 }; /* The periods, padded to whole vectors. */

/* For each bit, P(0) - P(1): +1 for a certain 0, and zero where nothing is known. */
typedef struct {
    float of[HFV_LPC10_PITCH_ROOM];
} hfv_lpc10_leanings;

/* No bit is trusted beyond `least_error_rate`. */
hfv_lpc10_leanings hfv_lpc10_leanings_from(const float *log_ratios, float least_error_rate);

/* For each index of `field`, counting its parity too if `with_parity`. Zero in the padding. */
void hfv_lpc10_field_likelihoods(const hfv_lpc10_leanings *leanings, int field, bool with_parity,
                                 float likelihoods[HFV_LPC10_MOST_CODES]);

/* Fills `periods` for each pitch index, and `kinds` with the likelihood of each kind of frame when
 * any of its codes is as likely as another. */
void hfv_lpc10_kind_likelihoods(const hfv_lpc10_leanings *leanings,
                                float periods[HFV_LPC10_PITCH_ROOM], float kinds[HFV_LPC10_KINDS]);

#endif
