/* Which 39 bins hold the tones. Being out by a tone looks like another step of the rotation, so
 * the code cannot tell. The band's edges can, unless a rig's filter or a fade has taken one. So can
 * a vernier: the cyclic prefix gives the tuning modulo 56.25 Hz and the phase changes modulo
 * 11.1 Hz, so that each tone of error leaves the changes 5.6 degrees further off their grid. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_BAND_EDGES_H
#define HFV_MODEM_STANAG4197_SEARCH_BAND_EDGES_H

#include "modem/stanag4197/lock.h"

enum { HFV_MAX_TONE_SHIFT = 11 };

typedef struct {
    float complex bins[HFV_MAX_BINS];
    float power; /* The mean in the band. */
    float prefix_evidence;
} hfv_heard_frame;

typedef struct {
    int shift; /* The likeliest, in tones above where the bins were tuned. */
    float scores[2 * HFV_MAX_TONE_SHIFT + 1];
} hfv_band_edges;

/* The frames' bins are tuned to `offset_hz`. `expected_hz` is an offset to favour, or NaN. */
hfv_band_edges hfv_band_edges_find(const hfv_heard_frame *frames, int count, float signal_share,
                                   double offset_hz, double expected_hz);
/* Whether a shift other than the likeliest is credible. */
bool hfv_band_edges_allow(const hfv_band_edges *edges, int shift);

#endif
