/* The three networks, whose weights are built into the library. */
#ifndef HFV_VOCODER_NEURAL_MODELS_H
#define HFV_VOCODER_NEURAL_MODELS_H

#include "vocoder/neural/features.h"
#include "vocoder/neural/network.h"

enum {
    HFV_LATENTS = 45,     /* Complex values for each block of features. */
    HFV_DECODER_WAIT = 2, /* Blocks, from a block's latents to its features. */
    /* The shaper sees these frames on either side of one, and gives gains at these many knots. */
    HFV_SHAPER_BEHIND = 1,
    HFV_SHAPER_AHEAD = 2,
    HFV_SHAPER_FRAMES = HFV_SHAPER_BEHIND + 1 + HFV_SHAPER_AHEAD,
    HFV_ENVELOPE_KNOTS = 48,
    HFV_MIXTURE_KNOTS = 16
};

/* The encoder's weights are part of the format. The other two may be trained further. */
extern const hfv_network_model hfv_encoder_model, hfv_decoder_model, hfv_shaper_model;

#endif
