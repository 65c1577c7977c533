/* The neural mode's waveform: learned analogue values on OFDM tones. */
#ifndef HFV_LINK_NEURAL_NEURAL_H
#define HFV_LINK_NEURAL_NEURAL_H

#include "link/waveform.h"
#include "modem/ofdm/format.h"

extern const hfv_waveform hfv_neural;
extern const hfv_waveform_transmitter hfv_neural_transmitter;
extern const hfv_waveform_receiver hfv_neural_receiver;

#endif
