/* Tests a peak of the prefix's correlation against the pilots, and settles the tuning to a whole
 * tone, the sideband and the place in the pattern. */
#ifndef HFV_MODEM_OFDM_ACQUISITION_H
#define HFV_MODEM_OFDM_ACQUISITION_H

#include "modem/ofdm/prefix_correlator.h"

enum { HFV_OFDM_MOST_ACQUIRED = 84 };

typedef struct hfv_ofdm_acquisition hfv_ofdm_acquisition;

hfv_ofdm_acquisition *hfv_ofdm_acquisition_create(void);              /* NULL without memory. */
void hfv_ofdm_acquisition_destroy(hfv_ofdm_acquisition *acquisition); /* Accepts NULL. */
/* Looks at `symbols` up to the peak's. If they are this version's, `found` is the last of them. */
bool hfv_ofdm_acquire(hfv_ofdm_acquisition *acquisition, const hfv_baseband *baseband,
                      const hfv_prefix_peak *peak, int symbols, hfv_ofdm_find *found);

#endif
