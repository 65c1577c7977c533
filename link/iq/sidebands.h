/* Parts IQ at 7200 Hz, with the dial at 0 Hz, into its two sidebands. Each comes out the right way
 * up, with its tones at their audio frequencies. */
#ifndef HFV_LINK_IQ_SIDEBANDS_H
#define HFV_LINK_IQ_SIDEBANDS_H

#include <complex.h>

enum { HFV_SIDEBANDS = 2, HFV_SIDEBAND_BLOCK = 32, HFV_SIDEBAND_DELAY = 23 /* In samples. */ };

typedef struct {
    float taps[HFV_SIDEBAND_DELAY + 1]; /* By their distance from the middle. */
    float complex held[2 * HFV_SIDEBAND_DELAY + HFV_SIDEBAND_BLOCK];
} hfv_sideband_splitter;

void hfv_sideband_splitter_start(hfv_sideband_splitter *splitter);
/* `out` is indexed by hfv_sideband. */
void hfv_sideband_splitter_run(hfv_sideband_splitter *splitter,
                               const float complex in[HFV_SIDEBAND_BLOCK],
                               float complex out[HFV_SIDEBANDS][HFV_SIDEBAND_BLOCK]);

#endif
