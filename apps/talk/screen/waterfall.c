#include "apps/talk/screen/waterfall.h"

#include "dsp/fft.h"
#include "dsp/maths.h"
#include "dsp/sort.h"
#include "dsp/window.h"

#include <stdlib.h>
#include <string.h>

enum { BINS = 224, SPECTRA = 256, TRANSFORMS_A_SPECTRUM = 3 };
static const double bin_hz = HFV_WATERFALL_TOP_HZ / BINS;

/* The brightest shade follows the strongest signal, so that any receive level gives a picture,
 * but stays well above the noise. */
static const double range_db = 36, headroom_db = 3, above_noise_db = 28;
static const double lowest_top_db = -80, top_fall_db = 0.3;

struct hfv_screen_waterfall {
    hfv_fft *fft;
    float *window;
    size_t filled;
    int transforms, newest;
    double top_db;
    float gathered[BINS];
    float power[SPECTRA][BINS]; /* As a share of the top when it was taken. */
};

hfv_screen_waterfall *hfv_waterfall_create(double rate_hz) {
    const size_t size = (size_t)lround(rate_hz / bin_hz);
    hfv_screen_waterfall *waterfall = calloc(1, sizeof *waterfall);
    if (!waterfall) return NULL;
    waterfall->top_db = lowest_top_db;
    waterfall->fft = hfv_fft_create(size, HFV_FFT_REAL_FORWARD);
    waterfall->window = calloc(size, sizeof *waterfall->window);
    if (!waterfall->fft || !waterfall->window) {
        hfv_waterfall_destroy(waterfall);
        return NULL;
    }
    for (size_t i = 0; i < size; i++) waterfall->window[i] = 2 * hfv_hann(i, size) / (float)size;
    return waterfall;
}

static double wanted_top_db(const hfv_screen_waterfall *waterfall) {
    float sorted[BINS];
    memcpy(sorted, waterfall->gathered, sizeof sorted);
    hfv_sort(sorted, BINS);
    return fmax(hfv_power_to_db(sorted[BINS - 1]) - headroom_db,
                hfv_power_to_db(sorted[BINS / 5]) + above_noise_db);
}

static void end_spectrum(hfv_screen_waterfall *waterfall) {
    waterfall->top_db =
        fmax(fmax(waterfall->top_db - top_fall_db, lowest_top_db), wanted_top_db(waterfall));
    const float scale = (float)hfv_db_to_power(-waterfall->top_db);
    waterfall->newest = (waterfall->newest + 1) % SPECTRA;
    for (int bin = 0; bin < BINS; bin++) {
        waterfall->power[waterfall->newest][bin] = waterfall->gathered[bin] * scale;
        waterfall->gathered[bin] = 0;
    }
    waterfall->transforms = 0;
}

void hfv_waterfall_push(void *user, const float *samples, size_t count) {
    hfv_screen_waterfall *waterfall = user;
    hfv_fft *fft = waterfall->fft;
    for (size_t i = 0; i < count; i++) {
        fft->real[waterfall->filled] = samples[i] * waterfall->window[waterfall->filled];
        if (++waterfall->filled < fft->size) continue;
        waterfall->filled = 0;
        hfv_fft_run(fft);
        for (size_t bin = 0; bin < hfv_min_size(BINS, fft->size / 2); bin++)
            waterfall->gathered[bin] += hfv_power(fft->out[bin]);
        if (++waterfall->transforms == TRANSFORMS_A_SPECTRUM) end_spectrum(waterfall);
    }
}

double hfv_waterfall_brightness(const hfv_screen_waterfall *waterfall, int age, int column,
                                int columns) {
    if (age >= SPECTRA) return 0;
    const float *power = waterfall->power[hfv_wrap(waterfall->newest - age, SPECTRA)];
    const int first = column * BINS / columns;
    const int end = hfv_clamp_int((column + 1) * BINS / columns, first + 1, BINS);
    double sum = 0;
    for (int bin = first; bin < end; bin++) sum += power[bin];
    return hfv_clamp(1 + hfv_power_to_db(sum / (end - first)) / range_db, 0, 1);
}

void hfv_waterfall_destroy(hfv_screen_waterfall *waterfall) {
    if (!waterfall) return;
    hfv_fft_destroy(waterfall->fft);
    free(waterfall->window);
    free(waterfall);
}
