/* With its word known, the preamble is a second of 16 plain carriers. They give the tuning, its
 * drift, the sender's clock and the rate of fading. Each is a lagged-product (Kay) estimate, at
 * lags that grow; the fading has a Gaussian Doppler spectrum. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_PREAMBLE_TUNING_H
#define HFV_MODEM_STANAG4197_SEARCH_PREAMBLE_TUNING_H

#include "modem/stanag4197/lock.h"
#include "modem/stanag4197/search/system_word.h"

typedef struct {
    hfv_uncertain error_hz; /* At the middle row. */
    hfv_uncertain drift_hz_per_s, clock_error;
    double spread_hz;
} hfv_preamble_tuning;

/* Spoils `tones`. */
hfv_preamble_tuning hfv_preamble_tuning_measure(hfv_preamble_tones *tones,
                                                const hfv_system_word *word);

#endif
