#include "modem/ofdm/sync.h"

#include "dsp/maths.h"
#include "dsp/nco.h"

#include <string.h>

double hfv_ofdm_offset_hz(const hfv_ofdm_sync *sync) {
    const double center_hz = sync->tone_hz - HFV_OFDM_SPACING_HZ / 2;
    return HFV_CENTER_HZ + (sync->inverted ? -center_hz : center_hz) - HFV_OFDM_CENTER_HZ;
}

void hfv_ofdm_advance(hfv_ofdm_sync *sync, int64_t count, double samples) {
    sync->symbol += count;
    sync->start += samples;
    sync->turns = hfv_fraction(sync->turns + samples * sync->tone_hz / HFV_BASEBAND_RATE_HZ);
}

/* Half of the prefix is left for earlier paths, and half for later ones. */
int64_t hfv_ofdm_window_end(const hfv_ofdm_sync *sync) {
    return (int64_t)floor(sync->start + 0.5) + HFV_OFDM_PREFIX / 2 + HFV_OFDM_FFT;
}

double hfv_ofdm_transform(const hfv_baseband *baseband, const hfv_ofdm_sync *sync, hfv_fft *fft) {
    const int64_t first = hfv_ofdm_window_end(sync) - HFV_OFDM_FFT;
    float complex samples[HFV_OFDM_SAMPLES] = {0};
    hfv_baseband_read(baseband, first, HFV_OFDM_FFT, samples);
    for (int i = 0; sync->inverted && i < HFV_OFDM_FFT; i++) samples[i] = conjf(samples[i]);
    const double turns_each = sync->tone_hz / HFV_BASEBAND_RATE_HZ;
    const double into_symbol = (double)first - sync->start;
    hfv_nco_mix(samples, HFV_OFDM_SAMPLES, -sync->turns - into_symbol * turns_each, -turns_each);
    memcpy(fft->in, samples, HFV_OFDM_FFT * sizeof *samples);
    hfv_fft_run(fft);
    return (HFV_OFDM_PREFIX - into_symbol) / HFV_OFDM_FFT;
}
