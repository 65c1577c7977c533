#include "apps/talk/web/spectrum.h"

#include "dsp/fft.h"
#include "dsp/maths.h"
#include "dsp/window.h"

#include <stdlib.h>

struct hfv_web_spectrum {
    hfv_web_row_fn *on_row;
    void *user;
    hfv_fft *fft;
    float *window, *recent; /* `recent` is circular, and `oldest` is where it begins. */
    size_t oldest, hop, fresh;
};

hfv_web_spectrum *hfv_web_spectrum_create(double rate_hz, hfv_web_row_fn *on_row, void *user) {
    const size_t size = (size_t)lround(rate_hz * HFV_WEB_SPECTRUM_BINS / HFV_WEB_SPECTRUM_TOP_HZ);
    hfv_web_spectrum *spectrum = malloc(sizeof *spectrum);
    if (!spectrum) return NULL;
    *spectrum = (hfv_web_spectrum){.on_row = on_row,
                                   .user = user,
                                   .fft = hfv_fft_create(size, HFV_FFT_REAL_FORWARD),
                                   .window = calloc(size, sizeof(float)),
                                   .recent = calloc(size, sizeof(float)),
                                   .hop = (size_t)lround(rate_hz / HFV_WEB_SPECTRA_A_SECOND)};
    if (!spectrum->fft || !spectrum->window || !spectrum->recent) {
        hfv_web_spectrum_destroy(spectrum);
        return NULL;
    }
    /* A tone's amplitude is halved by the window, and again by the half that is left out. */
    for (size_t i = 0; i < size; i++) spectrum->window[i] = 4 * hfv_hann(i, size) / (float)size;
    return spectrum;
}

static void make_row(hfv_web_spectrum *spectrum) {
    hfv_fft *fft = spectrum->fft;
    const size_t tail = fft->size - spectrum->oldest;
    for (size_t i = 0; i < fft->size; i++)
        fft->real[i] =
            spectrum->window[i] * spectrum->recent[i < tail ? spectrum->oldest + i : i - tail];
    hfv_fft_run(fft);
    uint8_t row[HFV_WEB_SPECTRUM_BINS] = {0};
    for (size_t bin = 0; bin < hfv_min_size(HFV_WEB_SPECTRUM_BINS, fft->size / 2); bin++)
        row[bin] = (uint8_t)lround(
            hfv_clamp(UINT8_MAX + 2 * hfv_power_to_db(hfv_power(fft->out[bin])), 0, UINT8_MAX));
    spectrum->on_row(spectrum->user, row);
}

void hfv_web_spectrum_push(hfv_web_spectrum *spectrum, const float *samples, size_t count) {
    for (size_t i = 0; i < count; i++) {
        spectrum->recent[spectrum->oldest] = samples[i];
        if (++spectrum->oldest == spectrum->fft->size) spectrum->oldest = 0;
        if (++spectrum->fresh < spectrum->hop) continue;
        spectrum->fresh = 0;
        make_row(spectrum);
    }
}

void hfv_web_spectrum_destroy(hfv_web_spectrum *spectrum) {
    if (!spectrum) return;
    hfv_fft_destroy(spectrum->fft);
    free(spectrum->window);
    free(spectrum->recent);
    free(spectrum);
}
