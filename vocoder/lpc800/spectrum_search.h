/* Finds the scheme and the codes whose three spectra sound most like the speech. */
#ifndef HFV_VOCODER_LPC800_SPECTRUM_SEARCH_H
#define HFV_VOCODER_LPC800_SPECTRUM_SEARCH_H

#include "vocoder/lpc/fit.h"
#include "vocoder/lpc800/spectrum.h"

enum { HFV_LPC800_SHORTLIST = HFV_LANES };

typedef struct {
    unsigned scheme;
    hfv_lpc800_indexes indexes;
    float cost;
} hfv_lpc800_candidate;

/* Fills `shortlist` with the best candidates by the quadratic model of each frame's distance, with
 * every frame free to take its best level. Places left empty have an infinite cost. */
void hfv_lpc800_search_spectra(const hfv_lpc_bowl bowls[HFV_LPC800_FRAMES],
                               hfv_lpc800_candidate shortlist[HFV_LPC800_SHORTLIST]);

#endif
