/* The cyclic prefix's correlation with the symbol's end, averaged over symbols (van de Beek's
 * estimator). At almost no cost it gives the timing, and the tuning within one tone. */
#ifndef HFV_MODEM_OFDM_PREFIX_CORRELATOR_H
#define HFV_MODEM_OFDM_PREFIX_CORRELATOR_H

#include "modem/ofdm/sync.h"

enum { HFV_OFDM_MEMORIES = 3 };

/* The symbols that each average spans. A strong signal shows at once, and a weak one later. */
extern const int hfv_ofdm_memory_symbols[HFV_OFDM_MEMORIES];

typedef struct {
    int64_t next; /* The first sample of the next period. */
    float complex sums[HFV_OFDM_MEMORIES][HFV_OFDM_SAMPLES];
    float weight[HFV_OFDM_MEMORIES], squared_weight[HFV_OFDM_MEMORIES];
} hfv_prefix_correlator;

typedef struct {
    hfv_ofdm_sync sync; /* Of the newest whole symbol, upright, with a tuning near 0 Hz. */
    float correlation;  /* 1 for a clean signal. */
    float deflection;   /* Its square over that which noise gives. */
} hfv_prefix_peak;

/* Forgets all before the baseband sample `first`. */
void hfv_prefix_correlator_start(hfv_prefix_correlator *correlator, int64_t first);
/* Takes in one symbol's length. False if the baseband does not hold it yet. */
bool hfv_prefix_correlator_advance(hfv_prefix_correlator *correlator, const hfv_baseband *baseband);
hfv_prefix_peak hfv_prefix_correlator_peak(const hfv_prefix_correlator *correlator, int memory);
/* The correlation for a symbol that begins at the baseband sample `start`, over the peak's, in the
 * middle memory. */
float hfv_prefix_correlator_share(const hfv_prefix_correlator *correlator, double start);

#endif
