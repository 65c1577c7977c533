/* A block of features to the analogue values that are sent, and back. There are no bits between. */
#ifndef HFV_VOCODER_NEURAL_LATENTS_H
#define HFV_VOCODER_NEURAL_LATENTS_H

#include "vocoder/neural/models.h"

#include <complex.h>

/* Each value's linear minimum mean-square estimate, and the share of it that is signal. */
typedef struct {
    const float complex *values;
    const float *trust;
} hfv_heard_latents;

/* `encoder` runs hfv_encoder_model. The latents have a mean power of 1. */
void hfv_latents_encode(hfv_network *encoder, const hfv_features block[HFV_BLOCK_FRAMES],
                        float complex latents[HFV_LATENTS]);
/* `decoder` runs hfv_decoder_model. It takes the newest latents, and those before them again as
 * they are known by now, and gives the block of HFV_DECODER_WAIT ago. */
void hfv_latents_decode(hfv_network *decoder, hfv_heard_latents now, hfv_heard_latents before,
                        hfv_features block[HFV_BLOCK_FRAMES]);

#endif
