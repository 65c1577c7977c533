#include "link/stanag4197/stanag4197.h"

#define PREAMBLE_S(frames) ((double)((frames)*HFV_PREAMBLE_SAMPLES) / HFV_MODEM_RATE_HZ)

static const hfv_preamble_part parts[] = {{"Doppler", 0},
                                          {"sync", PREAMBLE_S(HFV_DOPPLER_FRAMES)},
                                          {"framing", PREAMBLE_S(HFV_REFERENCE_FRAME)},
                                          {"system word", PREAMBLE_S(HFV_FIRST_SYSTEM_FRAME)},
                                          {NULL, 0}};

const hfv_waveform hfv_stanag4197 = {.bit = HFV_WAVEFORM_STANAG4197,
                                     .center_hz = HFV_CENTER_HZ,
                                     .width_hz = HFV_TONES * HFV_TONE_SPACING_HZ,
                                     .opening = {HFV_DOPPLER_TONES, 675},
                                     .preamble_s = PREAMBLE_S(HFV_PREAMBLE_FRAMES),
                                     .lead_s = PREAMBLE_S(HFV_PREAMBLE_FRAMES) +
                                               HFV_VOICE_REFERENCE_FRAMES * HFV_FRAME_S,
                                     .parts = parts,
                                     .modem_frame_s = HFV_FRAME_S,
                                     .transmitter = &hfv_stanag4197_transmitter,
                                     .receiver = &hfv_stanag4197_receiver,
                                     .textbook = hfv_stanag4197_textbook};
