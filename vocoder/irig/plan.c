#include "vocoder/irig/plan.h"

#include <math.h>

double hfv_irig_cvsd_rate_bps(double frame_rate_hz, int word_bits, int cvsd_words) {
    return frame_rate_hz * cvsd_words * word_bits;
}

bool hfv_irig_make_plan(double frame_rate_hz, int word_bits, int frame_words, double wanted_bps,
                        hfv_irig_plan *plan) {
    /* Equation 5-2. A quotient that is whole but for its rounding error is not rounded up. */
    const double words = ceil(wanted_bps / (frame_rate_hz * word_bits) * (1 - 1e-12));
    if (!(words >= 1 && words <= frame_words)) return false;
    plan->words = plan->even_words = (int)words;
    while (frame_words % plan->even_words) plan->even_words++;
    return true;
}
