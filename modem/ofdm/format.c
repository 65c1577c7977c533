#include "modem/ofdm/format.h"

#include "dsp/maths.h"

/* Found by a search for the least ambiguity: no other timing, tuning or sideband of the pilots
 * correlates with more than a quarter of their power. */
static const int pattern_samples[HFV_OFDM_PATTERN] = {39, 99, 75, 60, 90, 124};
static const int pattern_eighths[HFV_OFDM_PATTERN] = {5, 7, 6, 5, 1, 1};

/* Found by a search for a low crest with either sign. */
static const int end_eighths[HFV_OFDM_DATA] = {2, 7, 7, 3, 2, 3, 0, 1, 3, 3, 2, 0, 0, 3, 7,
                                               2, 3, 1, 6, 6, 0, 0, 5, 4, 6, 1, 3, 1, 1, 4,
                                               7, 7, 5, 5, 1, 6, 0, 2, 2, 7, 3, 2, 3, 1, 6};

/* Newman's phases, for a low crest. */
float complex hfv_ofdm_pilot(int pilot) {
    return hfv_phasor(pilot * pilot / (2.0 * HFV_OFDM_PILOTS));
}

/* Its sign alternates, so that steady data cannot pass for it. */
float complex hfv_ofdm_end_mark(int64_t symbol, int datum) {
    return hfv_phasor(end_eighths[datum] / 8.0 + hfv_wrap(symbol, 2) / 2.0);
}

float complex hfv_ofdm_pattern(int64_t symbol, int tone) {
    const int place = hfv_wrap(symbol, HFV_OFDM_PATTERN);
    return hfv_phasor(pattern_eighths[place] / 8.0 +
                      (double)(pattern_samples[place] * (tone - HFV_OFDM_MIDDLE_TONE)) /
                          HFV_OFDM_FFT);
}
