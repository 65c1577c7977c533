/* Measures the noise under the voice tones, whatever they carry. They have a constant modulus and
 * the noise is Gaussian, so the moments of their power part the two. */
#ifndef HFV_MODEM_STANAG4197_VOICE_NOISE_H
#define HFV_MODEM_STANAG4197_VOICE_NOISE_H

#include "modem/stanag4197/voice/tones.h"

typedef struct {
    float expected_share;
    float frames;         /* What the averages below stand for. */
    float power;          /* Of a tone, noise included. */
    float flicker;        /* Half the mean square of its change between frames. */
    float prefix_noise;   /* As the cyclic prefix shows it. */
    float noise;          /* The estimate, */
    float frame_noise;    /* and what of it the last frame can have held. */
    hfv_tone_row earlier; /* The last frame's powers. */

    float colour_frames;
    hfv_tone_row raw_colour;
    hfv_tone_row colour;       /* Each tone's noise against the mean. All else is divided by it. */
    hfv_tone_row mean_excess;  /* Power that has lately stood out on single tones, */
    hfv_tone_row interference; /* or more, if it did in the last frame. */
} hfv_tone_noise;

/* `noise_share` is a first guess at the noise's part of the power. */
void hfv_tone_noise_start(hfv_tone_noise *meter, float noise_share);

/* Takes a frame's powers, and the noise that its prefix shows; `whole` is false for a frame that is
 * known to be damaged. It divides `power` by the colour, and cuts down what stands out. */
void hfv_tone_noise_push(hfv_tone_noise *meter, hfv_tone_row power, const hfv_tone_row prefix_noise,
                         bool whole);

#endif
