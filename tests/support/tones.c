#include "tests/support/tones.h"

#include "dsp/fft.h"
#include "dsp/maths.h"

#include <string.h>

const float complex *test_pairs(test_samples signal) {
    return (const float complex *)signal.data;
}

float complex tone_at(test_samples signal, int start, int size, int bin) {
    float complex sum = 0;
    for (int i = 0; i < size; i++)
        sum += test_pairs(signal)[start + i] * hfv_phasor(-(double)bin * i / size);
    return sum / size;
}

float complex test_voice_change(test_samples signal, int frame, int tone) {
    const int start = TEST_FIRST_VOICE + frame * HFV_VOICE_SAMPLES + HFV_VOICE_PREFIX / 2;
    const int bin = HFV_VOICE_FIRST_BIN + tone;
    return tone_at(signal, start, HFV_VOICE_FFT, bin) *
           conjf(tone_at(signal, start - HFV_VOICE_SAMPLES, HFV_VOICE_FFT, bin));
}

float complex test_preamble_change(test_samples signal, int frame, int bin) {
    const int start = frame * HFV_PREAMBLE_SAMPLES + HFV_PREAMBLE_PREFIX / 2;
    return tone_at(signal, start, HFV_PREAMBLE_FFT, bin) *
           conjf(tone_at(signal, start - HFV_PREAMBLE_SAMPLES, HFV_PREAMBLE_FFT, bin));
}

double test_mean_power(test_samples signal, size_t first, size_t end) {
    double sum = 0;
    for (size_t i = first; i < end; i++) sum += hfv_power(test_pairs(signal)[i]);
    return sum / (double)(end - first);
}

double test_share_within(test_samples signal, double rate_hz, double low_hz, double high_hz) {
    size_t size = 1;
    while (size < signal.count / 2) size *= 2;
    hfv_fft *fft = hfv_fft_create(size, HFV_FFT_FORWARD);
    memcpy(fft->in, signal.data, signal.count * sizeof *signal.data);
    hfv_fft_run(fft);
    double within = 0, all = 0;
    for (size_t i = 0; i < size; i++) {
        const double from_middle_hz =
            remainder(rate_hz * (double)i / (double)size - (low_hz + high_hz) / 2, rate_hz);
        all += hfv_power(fft->out[i]);
        if (fabs(from_middle_hz) <= (high_hz - low_hz) / 2) within += hfv_power(fft->out[i]);
    }
    hfv_fft_destroy(fft);
    return within / all;
}

/* Not fmax(), whose loop over floats crashes gcc 12 for ARM64. */
double test_peak_power(test_samples signal) {
    float peak = 0;
    for (size_t i = 0; i < signal.count / 2; i++)
        peak = hfv_maxf(peak, hfv_power(test_pairs(signal)[i]));
    return peak;
}
