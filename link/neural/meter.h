/* What is reported of a neural signal: its SNR, its tuning and its clock. */
#ifndef HFV_LINK_NEURAL_METER_H
#define HFV_LINK_NEURAL_METER_H

#include "modem/ofdm/demodulator.h"

#include <hfvoice/receiver.h>

/* Start it zeroed. */
typedef struct {
    double signal_sum, noise_sum, offset_sum, symbols;
    float recent_snr;
} hfv_neural_meter;

/* In 3 kHz, from a tone's signal over its noise. */
double hfv_neural_snr_db(double tone_snr);
/* Brings the means in `transmission` up to a symbol that is surely its own. */
void hfv_neural_meter_add(hfv_neural_meter *meter, const hfv_ofdm_symbol *symbol,
                          hfv_transmission *transmission);
/* Fills in the signal's part of a `view` that has its number. */
void hfv_neural_meter_show(hfv_neural_meter *meter, const hfv_ofdm_symbol *symbol,
                           hfv_rx_diagnostics *view);

#endif
