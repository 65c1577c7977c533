/* Follows one signal symbol by symbol: its tuning, clock and channel, whether it is still there,
 * and what each tone carried, with how far to trust it. */
#ifndef HFV_MODEM_OFDM_DEMODULATOR_H
#define HFV_MODEM_OFDM_DEMODULATOR_H

#include "modem/ofdm/sync.h"

/* Linear minimum mean-square estimates of the data, and the share of each that is signal. */
typedef struct {
    float complex data[HFV_OFDM_DATA];
    float trust[HFV_OFDM_DATA];
} hfv_ofdm_data;

typedef struct {
    hfv_ofdm_sync sync;
    hfv_ofdm_data now, before; /* The symbol before this one is known better by now. */
    /* Log ratios: of a side bit's being 0, of the signal's presence, and of the end mark. */
    float side[HFV_OFDM_SIDE_BITS], presence, end;
    bool jumped;         /* Its timing may have slipped. */
    float signal, noise; /* Mean powers of a tone. */
    float tone_snr[HFV_OFDM_TONES];
    double clock_ppm;
} hfv_ofdm_symbol;

typedef struct hfv_ofdm_demodulator hfv_ofdm_demodulator;

hfv_ofdm_demodulator *
hfv_ofdm_demodulator_create(const hfv_baseband *baseband);            /* NULL without memory. */
void hfv_ofdm_demodulator_destroy(hfv_ofdm_demodulator *demodulator); /* Accepts NULL. */
/* Follows the signal back from `found` to where it began, but not past the sample `earliest`, and
 * learns its channel on the way. The next symbol is then its first. */
void hfv_ofdm_demodulator_lock(hfv_ofdm_demodulator *demodulator, const hfv_ofdm_find *found,
                               double earliest, bool stop_at_jump);
const hfv_ofdm_sync *hfv_ofdm_demodulator_next(const hfv_ofdm_demodulator *demodulator);

/* Reads that symbol, which the baseband must hold. While `coasting` it learns nothing. */
void hfv_ofdm_demodulator_read(hfv_ofdm_demodulator *demodulator, bool coasting,
                               hfv_ofdm_symbol *symbol);

#endif
