/* How many words of each minor frame CVSD needs (IRIG 106, 5.8). */
#ifndef HFV_VOCODER_IRIG_PLAN_H
#define HFV_VOCODER_IRIG_PLAN_H

#include <stdbool.h>

typedef struct {
    int words;      /* The fewest that reach the wanted rate. */
    int even_words; /* The fewest that also can be evenly spaced. */
} hfv_irig_plan;

/* Equation 5-1 */
double hfv_irig_cvsd_rate_bps(double frame_rate_hz, int word_bits, int cvsd_words);

/* False if the whole frame is too little. */
bool hfv_irig_make_plan(double frame_rate_hz, int word_bits, int frame_words, double wanted_bps,
                        hfv_irig_plan *plan);

#endif
