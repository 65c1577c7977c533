/* Data and side bits to OFDM symbols of low crest, with a mean power of about 1. */
#ifndef HFV_MODEM_OFDM_MODULATOR_H
#define HFV_MODEM_OFDM_MODULATOR_H

#include "modem/ofdm/format.h"

typedef struct hfv_ofdm_modulator hfv_ofdm_modulator;

/* With a `ceiling` of 0 the symbols are neither filtered nor clipped where they meet. NULL without
 * memory. */
hfv_ofdm_modulator *hfv_ofdm_modulator_create(float ceiling, hfv_modem_samples_fn *on_samples,
                                              void *user);
void hfv_ofdm_modulator_destroy(hfv_ofdm_modulator *modulator); /* Accepts NULL. */
/* `symbol` counts from 0 in each transmission. `data` have a mean power of 1; NULL marks the end.
 */
void hfv_ofdm_modulator_push(hfv_ofdm_modulator *modulator, int64_t symbol,
                             const float complex data[HFV_OFDM_DATA],
                             const uint8_t side_bits[HFV_OFDM_SIDE_BITS]);
/* Gives out what is held. */
void hfv_ofdm_modulator_finish(hfv_ofdm_modulator *modulator);

#endif
