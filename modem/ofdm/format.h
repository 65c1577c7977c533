/* Version 1 of the neural mode's OFDM symbol, as docs/neural-signal.md specifies it. */
#ifndef HFV_MODEM_OFDM_FORMAT_H
#define HFV_MODEM_OFDM_FORMAT_H

#include "modem/baseband.h"

enum {
    /* In baseband samples. */
    HFV_OFDM_FFT = 130,
    HFV_OFDM_PREFIX = 14,
    HFV_OFDM_SAMPLES = HFV_OFDM_FFT + HFV_OFDM_PREFIX,

    HFV_OFDM_TONES = 56,
    HFV_OFDM_MIDDLE_TONE = HFV_OFDM_TONES / 2,
    HFV_OFDM_PILOTS = 9,
    HFV_OFDM_DATA = 45,
    HFV_OFDM_SIDE_BITS = 4, /* QPSK on the two outermost tones. */
    HFV_OFDM_PATTERN = 6,   /* Symbols, after which the pilots repeat. */
    HFV_OFDM_END_SYMBOLS = 5
};

#define HFV_OFDM_CENTER_HZ 1500.0
#define HFV_OFDM_SPACING_HZ ((double)HFV_BASEBAND_RATE_HZ / HFV_OFDM_FFT)
#define HFV_OFDM_MIDDLE_TONE_HZ (HFV_OFDM_CENTER_HZ + HFV_OFDM_SPACING_HZ / 2)
#define HFV_OFDM_SYMBOL_S ((double)HFV_OFDM_SAMPLES / HFV_BASEBAND_RATE_HZ)
/* Of the pilots and the side channel. The data have a power of 1 until their crest is lowered. */
#define HFV_OFDM_AMPLITUDE 0.9f
#define HFV_OFDM_MEAN_POWER 0.75f /* Of a tone after that, on speech. */

static inline int hfv_ofdm_pilot_tone(int pilot) {
    return 3 + 6 * pilot;
}

static inline int hfv_ofdm_data_tone(int datum) {
    return 1 + datum + (datum + 3) / 5;
}

/* The tone whose real part, or for an odd bit whose imaginary part, carries that bit. */
static inline int hfv_ofdm_side_tone(int bit) {
    return bit < 2 ? 0 : HFV_OFDM_TONES - 1;
}

/* These are of unit size. */
float complex hfv_ofdm_pilot(int pilot);
float complex hfv_ofdm_end_mark(int64_t symbol, int datum);
/* What every tone is turned by. It delays and turns the symbol as a whole, which keeps its crest,
 * and gives the pilots one clear peak in time and frequency. Each version has its own. */
float complex hfv_ofdm_pattern(int64_t symbol, int tone);

#endif
