/* Speech to the targets that the quantisers aim at. */
#ifndef HFV_VOCODER_LPC_ANALYSER_H
#define HFV_VOCODER_LPC_ANALYSER_H

#include "vocoder/lpc/fit.h"
#include "vocoder/lpc/level_control.h"
#include "vocoder/lpc/pitch.h"

#include <stddef.h>

enum {
    /* Samples needed after a frame's centre, and kept before it. */
    HFV_LPC_LOOKAHEAD =
        HFV_LPC_HALF_FRAME / 2 + HFV_PITCH_LOOKAHEAD * HFV_LPC_HALF_FRAME + HFV_PITCH_REACH,
    HFV_LPC_LOOKBACK = 160,
    HFV_LPC_HISTORY = HFV_LPC_LOOKBACK + HFV_LPC_LOOKAHEAD,
    HFV_LPC_PREDICTION_WINDOW = 288,
    HFV_LPC_SPECTRA = 7 /* Half a frame apart, from one frame before the centre to two after. */
};

typedef struct {
    hfv_lpc_emphasis emphasis;
    float speech[HFV_LPC_HISTORY], low_band[HFV_LPC_HISTORY / HFV_PITCH_DECIMATION];
    size_t filled;
    int early_frames; /* Those still to come that lie before the stream's first sample. */
    float rumble[2], low_pass[2]; /* Filter states. */
    float window[HFV_LPC_PREDICTION_WINDOW];
    float spectra[HFV_LPC_SPECTRA][HFV_LPC_BANDS];
    float context[HFV_LPC_BANDS];
    hfv_pitch_tracker pitch;
    hfv_level_control level_control;
} hfv_lpc_analyser;

void hfv_lpc_analyser_init(hfv_lpc_analyser *analyser, const hfv_lpc_emphasis *emphasis,
                           const hfv_level_control *level_control);

/* Takes samples, but none beyond the next frame's look-ahead. Returns how many. */
size_t hfv_lpc_analyser_take(hfv_lpc_analyser *analyser, const float *speech, size_t count);

/* Call after each take. True if a frame was complete and `target` now describes it. */
bool hfv_lpc_analyser_run(hfv_lpc_analyser *analyser, hfv_lpc_bands *bands, hfv_lpc_target *target);

#endif
