#include "vocoder/lpc/bands.h"

#include "dsp/window.h"

#include <hfvoice/vocoder.h>

/* Bands are evenly spaced well below this frequency, and logarithmically well above it. */
static const float corner_hz = 700;
static const float lowest_hz = 160;
static const float highest_hz = 3700;
enum { HANN_LENGTH = 250 };

enum { LEAKAGE_BINS = 12 };

static float warp(float frequency_hz) {
    return logf(corner_hz + frequency_hz);
}

static void design_filters(hfv_lpc_bands *bands) {
    memset(bands->filters, 0, sizeof bands->filters);
    const float spacing = (warp(highest_hz) - warp(lowest_hz)) / (HFV_LPC_BANDS - 1);
    for (int bin = 0; bin < HFV_LPC_BAND_BINS; bin++) {
        const float frequency_hz = (float)bin * HFV_SPEECH_RATE_HZ / HFV_LPC_BAND_FFT;
        const float place = (warp(frequency_hz) - warp(lowest_hz)) / spacing;
        for (int band = 0; band < HFV_LPC_BANDS; band++)
            bands->filters[band][bin] = hfv_maxf(1 - fabsf(place - (float)band), 0);
    }
}

/* A Hann window, scaled so that the bins' powers add up to the sound's. */
static void design_window(hfv_lpc_bands *bands) {
    hfv_hann_centred(bands->window, HFV_LPC_BAND_WINDOW, HANN_LENGTH,
                     sqrtf(2 / (0.375f * HANN_LENGTH * HFV_LPC_BAND_FFT)));
}

static void find_tone_responses(hfv_lpc_bands *bands) {
    memcpy(bands->fft->real, bands->window, sizeof bands->window);
    hfv_fft_run(bands->fft);
    memset(bands->tone_responses, 0, sizeof bands->tone_responses);
    for (int tone = 0; tone < HFV_LPC_BAND_BINS; tone++) {
        for (int away = -LEAKAGE_BINS; away <= LEAKAGE_BINS; away++) {
            const int bin = tone + away;
            if (bin < 0 || bin >= HFV_LPC_BAND_BINS) continue;
            const float leakage = hfv_power(bands->fft->out[away < 0 ? -away : away]) / 2;
            for (int band = 0; band < HFV_LPC_BANDS; band++)
                bands->tone_responses[tone][band] += leakage * bands->filters[band][bin];
        }
    }
}

static void find_reaches(hfv_lpc_bands *bands) {
    const float faintest_response = 0.001f;
    for (int band = 0; band < HFV_LPC_BANDS; band++) {
        int first = 0, end = HFV_LPC_BAND_BINS;
        while (bands->tone_responses[first][band] < faintest_response) first++;
        while (bands->tone_responses[end - 1][band] < faintest_response) end--;
        bands->first_bins[band] = first;
        bands->end_bins[band] = end;
    }
}

bool hfv_lpc_bands_open(hfv_lpc_bands *bands) {
    bands->fft = hfv_fft_create(HFV_LPC_BAND_FFT, HFV_FFT_REAL_FORWARD);
    if (!bands->fft) return false;
    design_filters(bands);
    design_window(bands);
    find_tone_responses(bands);
    find_reaches(bands);
    return true;
}

void hfv_lpc_bands_close(hfv_lpc_bands *bands) {
    hfv_fft_destroy(bands->fft);
}

HFV_VECTORISED static void gather(const hfv_lpc_bands *bands, float *restrict powers) {
    float bins[HFV_LPC_BAND_BINS + HFV_LANES] = {0};
    for (int bin = 0; bin < HFV_LPC_BAND_BINS; bin++) bins[bin] = hfv_power(bands->fft->out[bin]);
    for (int band = 0; band < HFV_LPC_BANDS; band++) {
        const int first = bands->first_bins[band];
        const int vectors = (bands->end_bins[band] - first + HFV_LANES - 1) / HFV_LANES;
        powers[band] =
            hfv_lane_dot(bins + first, bands->filters[band] + first, vectors * HFV_LANES);
    }
}

void hfv_lpc_bands_measure(hfv_lpc_bands *bands, const float *centre, float powers[HFV_LPC_BANDS]) {
    const float *start = centre - HFV_LPC_BAND_WINDOW / 2;
    for (int n = 0; n < HFV_LPC_BAND_WINDOW; n++) bands->fft->real[n] = bands->window[n] * start[n];
    hfv_fft_run(bands->fft);
    gather(bands, powers);
}
