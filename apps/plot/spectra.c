#include "apps/plot/spectra.h"

#include "dsp/maths.h"
#include "dsp/window.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SIZE = 1 << 16, MAX_HISTORY_BYTES = 10 << 20 };

static const double widest_bin_hz = 32, audio_top_hz = 4000, history_s = 20;

/* The history holds a power's exponent and the top two bits of its fraction, from 2^-56 up. */
enum { CODE_SHIFT = 21, LOWEST_CODE = (127 - 56) * 4 };

typedef union {
    float power;
    int32_t bits;
} float_bits;

bool hfv_spectra_init(hfv_spectra *spectra, double rate_hz, bool iq, hfv_spectrum_fn *on_spectrum,
                      void *user) {
    size_t size = 64;
    while (size < MAX_SIZE && rate_hz / (double)size > widest_bin_hz) size *= 2;
    /* Overlap smooths the picture, but at an SDR's rate it costs too much. */
    const size_t hop = size <= 2048 ? size / 4 : size <= 16384 ? size / 2 : size;
    const double bin_hz = rate_hz / (double)size, step_s = (double)hop / rate_hz;
    const size_t bins = iq ? size : hfv_min_size(size / 2, (size_t)(audio_top_hz / bin_hz)) + 1;
    const size_t history_length =
        hfv_min_size((size_t)(history_s / step_s), MAX_HISTORY_BYTES / bins);
    *spectra = (hfv_spectra){
        .bins = bins,
        .low_hz = iq ? -rate_hz / 2 : 0,
        .bin_hz = bin_hz,
        .step_s = step_s,
        .iq = iq,
        .fft = hfv_fft_create(size, iq ? HFV_FFT_FORWARD : HFV_FFT_REAL_FORWARD),
        .hop = hop,
        .held = size / 2,
        .history_length = history_length,
        .window = malloc(size * sizeof(float)),
        .samples = calloc(2 * size, sizeof(float)),
        .powers = malloc(bins * sizeof(float)),
        .history = malloc(history_length * bins),
        .on_spectrum = on_spectrum,
        .user = user,
    };
    if (!spectra->fft || !spectra->window || !spectra->samples || !spectra->powers ||
        !spectra->history)
        return false;
    /* Hann, scaled so that the bins add up to the signal's power. Alternate signs put 0 Hz of IQ
     * in the middle. */
    const double scale = sqrt((iq ? 8.0 : 16.0) / 3) / (double)size;
    for (size_t i = 0; i < size; i++) {
        const double hann = hfv_hann(i, size);
        spectra->window[i] = (float)(iq && i % 2 ? -scale * hann : scale * hann);
    }
    return true;
}

void hfv_spectra_release(hfv_spectra *spectra) {
    hfv_fft_destroy(spectra->fft);
    free(spectra->window);
    free(spectra->samples);
    free(spectra->powers);
    free(spectra->history);
}

HFV_VECTORISED static void measure(hfv_spectra *spectra) {
    hfv_fft *fft = spectra->fft;
    const float *samples = spectra->samples, *window = spectra->window;
    if (spectra->iq)
        for (size_t i = 0; i < fft->size; i++)
            fft->in[i] = hfv_complex(window[i] * samples[2 * i], window[i] * samples[2 * i + 1]);
    else
        for (size_t i = 0; i < fft->size; i++) fft->real[i] = window[i] * samples[i];
    hfv_fft_run(fft);
    const size_t bins = spectra->bins;
    const float complex *out = fft->out;
    float *restrict powers = spectra->powers;
    uint8_t *restrict codes = spectra->history + spectra->count++ % spectra->history_length * bins;
    for (size_t i = 0; i < bins; i++) {
        powers[i] = hfv_power(out[i]);
        const int code = ((float_bits){.power = powers[i]}.bits >> CODE_SHIFT) - LOWEST_CODE;
        codes[i] = (uint8_t)hfv_clamp_int(code, 0, UINT8_MAX);
    }
}

void hfv_spectra_push(hfv_spectra *spectra, const float *samples, uint64_t count) {
    const size_t size = spectra->fft->size, width = spectra->iq ? 2 : 1;
    for (uint64_t done = 0; done < count;) {
        const size_t step = hfv_min_size(count - done, size - spectra->held);
        float *room = spectra->samples + spectra->held * width;
        if (samples)
            memcpy(room, samples + done * width, step * width * sizeof(float));
        else
            memset(room, 0, step * width * sizeof(float));
        done += step;
        spectra->held += step;
        if (spectra->held < size) break;
        measure(spectra);
        spectra->on_spectrum(spectra->user, spectra->powers);
        spectra->held -= spectra->hop;
        memmove(spectra->samples, spectra->samples + spectra->hop * width,
                spectra->held * width * sizeof(float));
    }
}

float hfv_spectra_recall(const hfv_spectra *spectra, uint64_t index, double frequency_hz) {
    const double bin = round((frequency_hz - spectra->low_hz) / spectra->bin_hz);
    const bool kept = index < spectra->count && spectra->count - index <= spectra->history_length;
    if (!kept || !(bin >= 0 && bin < (double)spectra->bins)) return 0;
    const int code =
        spectra->history[index % spectra->history_length * spectra->bins + (size_t)bin];
    return (float_bits){.bits = (code + LOWEST_CODE) << CODE_SHIFT | 1 << (CODE_SHIFT - 1)}.power;
}
