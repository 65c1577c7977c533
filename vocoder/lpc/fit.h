/* Analysis by synthesis: how far the sound of a set of parameters is from the speech, measured as
 * differences of loudness in the bands of the ear. */
#ifndef HFV_VOCODER_LPC_FIT_H
#define HFV_VOCODER_LPC_FIT_H

#include "dsp/lanes.h"
#include "vocoder/lpc/bands.h"
#include "vocoder/lpc/comb.h"

/* What one frame should sound like. */
typedef struct {
    hfv_lpc_frame frame; /* By plain linear prediction. */
    float powers[HFV_LPC_BANDS];
    float context[HFV_LPC_BANDS]; /* The powers that the ear has lately grown used to. */
} hfv_lpc_target;

typedef struct {
    hfv_lpc_comb comb;
    const float *responses[HFV_LPC_MAX_LINES];                /* Of each band to each line. */
    int first_lines[HFV_LPC_BANDS], end_lines[HFV_LPC_BANDS]; /* Those that each band hears. */
    float floors[HFV_LPC_BANDS], log_weights[HFV_LPC_BANDS], wanted[HFV_LPC_BANDS];
    /* A pull toward plain linear prediction, which is what other decoders expect. */
    float anchor[HFV_LPC_PARAMETERS], stiffness[HFV_LPC_PARAMETERS];
} hfv_lpc_fit;

/* Sets of parameters are tried a vector at a time, for little more than the cost of one. */
typedef struct {
    float of[HFV_LPC_PARAMETERS][HFV_LANES];
} hfv_lpc_trials;

/* Each trial's distance is `least + steepness * (loudness / best_loudness - 1)^2`, where loudness
 * is hfv_lpc_loudness() of the level that it is finally given. */
typedef struct {
    float least[HFV_LANES], steepness[HFV_LANES], best_loudness[HFV_LANES];
} hfv_lpc_verdicts;

/* The distance near its minimum: x'Hx - 2g'x and a constant. */
typedef struct {
    float h[HFV_LPC_PARAMETERS][HFV_LANES];
    float g[HFV_LANES];
} hfv_lpc_bowl;

/* `period` is the one that the decoder will use, or HFV_LPC_NOISE_PERIOD. */
void hfv_lpc_fit_init(hfv_lpc_fit *fit, const hfv_lpc_bands *bands,
                      const hfv_lpc_emphasis *emphasis, const hfv_lpc_target *target, float period);

/* Models the distance as the level and the first `order` log-area ratios move. */
void hfv_lpc_fit_bowl(const hfv_lpc_fit *fit, int order, hfv_lpc_bowl *bowl);

/* The trials' levels need only be rough. */
void hfv_lpc_fit_judge(const hfv_lpc_fit *fit, const hfv_lpc_trials *trials,
                       hfv_lpc_verdicts *verdicts);

/* Loudness grows as this power of a sound's power. */
#define HFV_LPC_COMPRESSION 0.24f

HFV_LANE_INLINE float hfv_lpc_loudness(float level) {
    return hfv_lane_exp(2 * HFV_LPC_COMPRESSION * level);
}

#endif
