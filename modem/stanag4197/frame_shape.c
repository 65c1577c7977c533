#include "modem/stanag4197/frame_shape.h"

const hfv_frame_shape hfv_voice_shape = {HFV_VOICE_FFT / HFV_DECIMATION,
                                         HFV_VOICE_SAMPLES / HFV_DECIMATION, HFV_CENTER_HZ,
                                         -(HFV_TONES / 2)};
const hfv_frame_shape hfv_preamble_shape = {HFV_PREAMBLE_FFT / HFV_DECIMATION,
                                            HFV_PREAMBLE_SAMPLES / HFV_DECIMATION, 1687.5, -7};
