/* The transmitter's last stage: takes the modem's signal to the output's rate, level, sideband
 * and frequency, and holds its envelope under the peak. */
#ifndef HFV_LINK_EXCITER_H
#define HFV_LINK_EXCITER_H

#include <hfvoice/transmitter.h>

#include <complex.h>

typedef struct hfv_exciter hfv_exciter;

/* An envelope of `ceiling` comes out at the config's peak. NULL without memory. */
hfv_exciter *hfv_exciter_create(const hfv_tx_config *config, double in_rate_hz, float ceiling);
void hfv_exciter_push(hfv_exciter *exciter, const float complex *samples, size_t count);
/* Gives out what is held, and starts afresh. */
void hfv_exciter_finish(hfv_exciter *exciter);
void hfv_exciter_destroy(hfv_exciter *exciter); /* Accepts NULL. */

#endif
