/* The phasing method: a Hilbert transformer's output is added for one sideband and taken away for
 * the other. The monitor's own filter alone would let a strong opposite sideband alias into it. */
#include "link/iq/sidebands.h"

#include "dsp/maths.h"

#include <hfvoice/signal.h>

#include <liquid/liquid.h>
#include <string.h>

enum { HELD = 2 * HFV_SIDEBAND_DELAY };

static const float kaiser_beta = 7; /* 70 dB from 350 to 3250 Hz. */

void hfv_sideband_splitter_start(hfv_sideband_splitter *splitter) {
    *splitter = (hfv_sideband_splitter){0};
    for (unsigned away = 1; away <= HFV_SIDEBAND_DELAY; away += 2)
        splitter->taps[away] = (float)(2 / (HFV_PI * away)) *
                               liquid_kaiser(HFV_SIDEBAND_DELAY + away, HELD + 1, kaiser_beta);
}

void hfv_sideband_splitter_run(hfv_sideband_splitter *splitter,
                               const float complex in[HFV_SIDEBAND_BLOCK],
                               float complex out[HFV_SIDEBANDS][HFV_SIDEBAND_BLOCK]) {
    memmove(splitter->held, splitter->held + HFV_SIDEBAND_BLOCK, HELD * sizeof *in);
    memcpy(splitter->held + HELD, in, HFV_SIDEBAND_BLOCK * sizeof *in);
    const float complex *middle = splitter->held + HFV_SIDEBAND_DELAY;
    float complex shifted[HFV_SIDEBAND_BLOCK] = {0};
    for (int away = 1; away <= HFV_SIDEBAND_DELAY; away += 2)
        for (int i = 0; i < HFV_SIDEBAND_BLOCK; i++)
            shifted[i] += splitter->taps[away] * (middle[i - away] - middle[i + away]);
    for (int i = 0; i < HFV_SIDEBAND_BLOCK; i++) {
        const float complex turned = hfv_complex(-cimagf(shifted[i]), crealf(shifted[i]));
        out[HFV_SIDEBAND_UPPER][i] = 0.5f * (middle[i] + turned);
        out[HFV_SIDEBAND_LOWER][i] = 0.5f * conjf(middle[i] - turned);
    }
}
