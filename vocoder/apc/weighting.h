/* How the APC/SQ encoder judges its coding noise. Noise counts for less under the formants, which
 * mask it, and for more at the low frequencies that the de-emphasis will raise. This only steers
 * the choice of error bits: a receiver needs to know nothing of it. */
#ifndef HFV_VOCODER_APC_WEIGHTING_H
#define HFV_VOCODER_APC_WEIGHTING_H

#include <string.h>

enum { HFV_APC_WEIGHTING_ORDER = 10, HFV_APC_WEIGHTING_HISTORY = 40 };

typedef struct {
    float taps[HFV_APC_WEIGHTING_ORDER];
} hfv_apc_weighting;

/* The filter's memory, the newest first. All zeros at rest. */
typedef struct {
    float plain[HFV_APC_WEIGHTING_ORDER], weighted[2];
} hfv_apc_noise;

/* Reads the pre-emphasised frame at `speech`, and HFV_APC_WEIGHTING_HISTORY samples before it. */
hfv_apc_weighting hfv_apc_weighting_for(const float *speech);

/* What past noise adds to the next sample's, once weighted. */
static inline float hfv_apc_noise_carried(const hfv_apc_weighting *weighting,
                                          const hfv_apc_noise *noise) {
    /* The de-emphasis, damped so that it favours no one frequency. */
    float sum = noise->weighted[0] - 0.35f * noise->weighted[1];
    for (int i = 0; i < HFV_APC_WEIGHTING_ORDER; i++) sum += weighting->taps[i] * noise->plain[i];
    return sum;
}

static inline void hfv_apc_noise_follow(hfv_apc_noise *next, const hfv_apc_noise *past, float plain,
                                        float weighted) {
    memcpy(next->plain + 1, past->plain, sizeof next->plain - sizeof plain);
    next->plain[0] = plain;
    next->weighted[1] = past->weighted[0];
    next->weighted[0] = weighted;
}

#endif
