/* Tunes one direction of a SoapySDR device, and checks where it went. */
#ifndef HFV_RADIO_SDR_TUNER_H
#define HFV_RADIO_SDR_TUNER_H

#include "radio/sdr/device.h"

/* Applies --sdr-ppm, and sets the side's `scale`. */
void hfv_sdr_correct_oscillator(hfv_sdr_side *side);
/* Goes to the --freq and --center of `options`. A failure may leave it anywhere. */
bool hfv_sdr_tune(hfv_sdr_side *side, const hfv_endpoint_options *options, hfv_error *error);
/* Goes back to where the side was last tuned. */
bool hfv_sdr_tune_again(hfv_sdr_side *side, hfv_error *error);

#endif
