/* Analysis by synthesis: how far the sound of a set of parameters is from the speech, measured as
 * differences of loudness in the bands of the ear. */
#ifndef HFV_VOCODER_LPC_FIT_H
#define HFV_VOCODER_LPC_FIT_H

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
    float responses[HFV_LPC_MAX_LINES][HFV_LPC_BANDS]; /* Of each band to each line. */
    float floors[HFV_LPC_BANDS], log_weights[HFV_LPC_BANDS], wanted[HFV_LPC_BANDS];
    /* A pull toward plain linear prediction, which is what other decoders expect. */
    float anchor[HFV_LPC_PARAMETERS], stiffness[HFV_LPC_PARAMETERS];
} hfv_lpc_fit;

/* The distance near its minimum: x'Hx - 2g'x and a constant. */
typedef struct {
    float h[HFV_LPC_PARAMETERS][HFV_LPC_PARAMETERS];
    float g[HFV_LPC_PARAMETERS];
} hfv_lpc_bowl;

/* `period` is the one that the decoder will use, or HFV_LPC_NOISE_PERIOD. */
void hfv_lpc_fit_init(hfv_lpc_fit *fit, const hfv_lpc_bands *bands,
                      const hfv_lpc_emphasis *emphasis, const hfv_lpc_target *target, float period);

float hfv_lpc_fit_distance(const hfv_lpc_fit *fit, const float parameters[HFV_LPC_PARAMETERS]);

/* Moves the level and the first `order` log-area ratios toward the least distance. */
void hfv_lpc_fit_descend(const hfv_lpc_fit *fit, int order, float parameters[HFV_LPC_PARAMETERS],
                         hfv_lpc_bowl *bowl);

/* Sets the level that suits the spectrum best. At any other, the distance is greater by
 * `*steepness` times the square of hfv_lpc_loudness_ratio(error) - 1. Returns the distance. */
float hfv_lpc_fit_level(const hfv_lpc_fit *fit, float parameters[HFV_LPC_PARAMETERS],
                        float *steepness);
float hfv_lpc_loudness_ratio(float level_change);

#endif
