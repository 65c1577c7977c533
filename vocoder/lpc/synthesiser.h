/* Frames to speech: the harmonics of the pitch and a band of noise, both shaped by the all-pole
 * filter, which is evaluated at each frame's centre and at each boundary between frames. */
#ifndef HFV_VOCODER_LPC_SYNTHESISER_H
#define HFV_VOCODER_LPC_SYNTHESISER_H

#include "dsp/random.h"
#include "vocoder/lpc/oscillators.h"
#include "vocoder/lpc/postfilter.h"

typedef struct {
    hfv_lpc_emphasis emphasis;
    hfv_lpc_comb noise_comb;
    hfv_lpc_oscillators voice, noise;
    hfv_random random;
    float peak_power; /* Of the talker's loud syllables. */
} hfv_lpc_synthesiser;

/* The sound at one instant. */
typedef struct {
    float parameters[HFV_LPC_PARAMETERS];
    float period;
    float voicing; /* The harmonics' share of the power. */
} hfv_lpc_instant;

/* The boundary between frames[0] and frames[1], then the centre of frames[1]. */
void hfv_lpc_find_instants(const hfv_lpc_frame frames[2], hfv_lpc_instant instants[2]);

void hfv_lpc_synthesiser_init(hfv_lpc_synthesiser *synthesiser, const hfv_lpc_emphasis *emphasis);

/* Makes the speech from the centre of frames[0] to the centre of frames[1], on the 12-bit scale,
 * with the postfilter's gains for each of the two instants. */
void hfv_lpc_synthesise(hfv_lpc_synthesiser *synthesiser, const hfv_lpc_frame frames[2],
                        const hfv_lpc_gains gains[2], float speech[HFV_LPC_FRAME]);

#endif
