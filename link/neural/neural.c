#include "link/neural/neural.h"

#include "vocoder/neural/models.h"

_Static_assert((int)HFV_LATENTS == HFV_OFDM_DATA, "A symbol carries one block's latents.");
_Static_assert(HFV_NEURAL_TONES == HFV_OFDM_TONES, "The diagnostics hold every tone.");

const hfv_waveform hfv_neural = {.bit = HFV_WAVEFORM_NEURAL,
                                 .center_hz = HFV_OFDM_CENTER_HZ,
                                 .width_hz = HFV_OFDM_TONES * HFV_OFDM_SPACING_HZ,
                                 .modem_frame_s = HFV_OFDM_SYMBOL_S,
                                 .transmitter = &hfv_neural_transmitter,
                                 .receiver = &hfv_neural_receiver};
