/* Sets one direction of a SoapySDR device up as the options ask, and checks what it did. */
#ifndef HFV_RADIO_SDR_SETUP_H
#define HFV_RADIO_SDR_SETUP_H

#include "radio/sdr/device.h"

/* `direction` is SOAPY_SDR_RX or SOAPY_SDR_TX. It leaves the stream to stream.h. */
bool hfv_sdr_set_up(hfv_sdr_side *side, const hfv_sdr_device *device, int direction,
                    hfv_error *error);
/* After a failure the side is back on its old dial, unless `*lost` says that even that failed. */
bool hfv_sdr_move(hfv_sdr_side *side, double dial_hz, bool *lost, hfv_error *error);
/* Writes the side's rate and frequency again, where both directions share one oscillator. */
bool hfv_sdr_restore(hfv_sdr_side *side, hfv_error *error);

#endif
