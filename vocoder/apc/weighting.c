#include "vocoder/apc/weighting.h"

#include "dsp/levinson.h"
#include "dsp/maths.h"
#include "vocoder/apc/frame.h"

enum { ORDER = HFV_APC_WEIGHTING_ORDER, SPAN = HFV_APC_WEIGHTING_HISTORY + HFV_APC_FRAME_SAMPLES };

/* At 1 the noise would take the whole shape of the speech, and at 0 none of it. */
static const float shaping = 0.85f;
/* Keeps the fit well conditioned for tones. */
static const double noise_floor = 0.001;

static void autocorrelate(const float *speech, double correlations[ORDER + 1]) {
    float windowed[SPAN];
    for (int n = 0; n < SPAN; n++)
        windowed[n] = speech[n] * sinf((float)(HFV_PI / SPAN) * ((float)n + 0.5f));
    for (int lag = 0; lag <= ORDER; lag++) {
        correlations[lag] = 0;
        for (int n = lag; n < SPAN; n++) correlations[lag] += windowed[n] * windowed[n - lag];
    }
}

hfv_apc_weighting hfv_apc_weighting_for(const float *speech) {
    double correlations[ORDER + 1], filter[ORDER + 1], reflections[ORDER];
    autocorrelate(speech - HFV_APC_WEIGHTING_HISTORY, correlations);
    correlations[0] = correlations[0] * (1 + noise_floor) + 1;
    hfv_levinson(correlations, ORDER, 1, filter, reflections);
    hfv_apc_weighting weighting;
    float scale = 1;
    for (int i = 0; i < ORDER; i++) {
        scale *= shaping;
        weighting.taps[i] = (float)filter[i + 1] * scale;
    }
    return weighting;
}
