/* Frames to speech: the harmonics of the pitch and a band of noise, both shaped by the all-pole
 * filter, which is evaluated at each frame's centre and at each boundary between frames. */
#ifndef HFV_VOCODER_LPC_SYNTHESISER_H
#define HFV_VOCODER_LPC_SYNTHESISER_H

#include "dsp/random.h"
#include "vocoder/lpc/oscillators.h"

typedef struct {
    hfv_lpc_emphasis emphasis;
    hfv_lpc_comb noise_comb;
    hfv_lpc_oscillators voice, noise;
    hfv_random random;
} hfv_lpc_synthesiser;

void hfv_lpc_synthesiser_init(hfv_lpc_synthesiser *synthesiser, const hfv_lpc_emphasis *emphasis);

/* Makes the speech from the centre of frames[0] to the centre of frames[1], on the 12-bit scale.
 * frames[2] is the one after. */
void hfv_lpc_synthesise(hfv_lpc_synthesiser *synthesiser, const hfv_lpc_frame frames[3],
                        float speech[HFV_LPC_FRAME]);

#endif
