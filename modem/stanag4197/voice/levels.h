/* Gives a new frame its tones, and says how much signal and noise each holds. */
#ifndef HFV_MODEM_STANAG4197_VOICE_LEVELS_H
#define HFV_MODEM_STANAG4197_VOICE_LEVELS_H

#include "modem/stanag4197/voice/frame.h"
#include "modem/stanag4197/voice/gain.h"
#include "modem/stanag4197/voice/noise.h"

typedef struct {
    hfv_gain_meter gain;
    hfv_tone_noise noise;
    hfv_strength_meter strength;
    float sample_power;             /* Lately, as it came. */
    float mean_signal, mean_frames; /* A tone's power over about a second. */
} hfv_levels;

void hfv_levels_start(hfv_levels *levels, const hfv_cyclic_prefix *prefix);
/* `FFT window` has read the frame's span. `before` is NULL for the first frame. */
void hfv_levels_measure(hfv_levels *levels, hfv_fft_window *window, const hfv_voice_frame *before,
                        hfv_voice_frame *frame);
/* Samples with less power than this are a filter's ringing in digital silence, not a signal. */
float hfv_levels_faintest(const hfv_levels *levels);

#endif
