#include "link/neural/meter.h"

#include "dsp/maths.h"

static const float snr_gain = 0.2f; /* Smooths the diagnostics. */

double hfv_neural_snr_db(double tone_snr) {
    return hfv_power_to_db(fmax(tone_snr, 0.01) * HFV_OFDM_TONES * HFV_OFDM_SPACING_HZ / 3000);
}

void hfv_neural_meter_add(hfv_neural_meter *meter, const hfv_ofdm_symbol *symbol,
                          hfv_transmission *transmission) {
    meter->signal_sum += symbol->signal;
    meter->noise_sum += symbol->noise;
    meter->offset_sum += hfv_ofdm_offset_hz(&symbol->sync);
    transmission->snr_db = hfv_neural_snr_db(meter->signal_sum / meter->noise_sum);
    transmission->offset_hz = meter->offset_sum / ++meter->symbols;
    transmission->clock_ppm += (symbol->clock_ppm - transmission->clock_ppm) / meter->symbols;
}

void hfv_neural_meter_show(hfv_neural_meter *meter, const hfv_ofdm_symbol *symbol,
                           hfv_rx_diagnostics *view) {
    const float snr = symbol->signal / symbol->noise;
    meter->recent_snr += (view->number ? snr_gain : 1) * (snr - meter->recent_snr);
    view->snr_db = hfv_neural_snr_db(meter->recent_snr);
    view->offset_hz = hfv_ofdm_offset_hz(&symbol->sync);
    for (int tone = 0; tone < HFV_OFDM_TONES; tone++)
        view->neural_tone_snr_db[tone] = 10 * log10f(symbol->tone_snr[tone] + 1e-3f);
}
