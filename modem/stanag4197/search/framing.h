/* Finds a preamble from its known parts: the framing sequence, helped by the opening tones. It is a
 * matched filter on the phase changes, normalised by their energy. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_FRAMING_H
#define HFV_MODEM_STANAG4197_SEARCH_FRAMING_H

#include "modem/stanag4197/lock.h"
#include "modem/stanag4197/preamble_code.h"
#include "modem/stanag4197/search/coarse_sync.h"

typedef struct {
    hfv_sync_estimate sync; /* Of the preamble's first frame. */
    /* How well each part fits, in standard deviations of chance: at most 21.9, and 15. */
    float framing_fit, opening_fit;
    hfv_coarse_sync coarse; /* What led to it. */
    hfv_reading reading;    /* Under which the framing fits. */
} hfv_sighting;

/* Of two sightings, the one with more is the likelier. */
static inline float hfv_sighting_weight(const hfv_sighting *sighting) {
    return sighting->framing_fit + 0.5f * sighting->opening_fit;
}

typedef struct hfv_framing_search hfv_framing_search;

/* NULL without memory. */
hfv_framing_search *hfv_framing_search_create(const hfv_expectation *expected);
void hfv_framing_search_destroy(hfv_framing_search *search); /* Accepts NULL. */

/* Searches back from coarse sync on preamble frames, for one that began at `earliest` or later.
 * Strong opening tones with no framing after them give a sighting whose `framing_fit` is 0. */
bool hfv_framing_search_run(hfv_framing_search *search, const hfv_baseband *baseband,
                            const hfv_coarse_sync *coarse, double earliest, hfv_sighting *sighting);

enum { HFV_FRAMING_RIVALS = 4 };

/* Searches around a sighting for strong preambles under the other readings of the framing sequence.
 * Writes the best few, the best first, and gives their count. */
int hfv_framing_search_rivals(hfv_framing_search *search, const hfv_baseband *baseband,
                              const hfv_sighting *near, hfv_sighting rivals[HFV_FRAMING_RIVALS]);

#endif
