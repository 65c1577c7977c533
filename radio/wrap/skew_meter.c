#include "radio/wrap/skew_meter.h"

#include "dsp/fft.h"
#include "dsp/maths.h"
#include "dsp/window.h"

#include <stdlib.h>

enum { MOST_SIZE = 1024, FRAMES_A_VERDICT = 8, VERDICTS_TO_MOVE = 2 };
static const double widest_bin_hz = 200;
static const double most_frames_a_second = 400; /* A faster stream is only sampled. */
static const float keep = 1 - 1.0f / 48;        /* A memory of a quarter of a second. */
/* In units of noise's variance in a bin's sum. A bin counts from this power on... */
static const double least_bin_power = 12;
/* ...and the lag moves if the present one leaves this misfit, and another under this share of it.
 */
static const double least_misfit = 40, most_share = 0.2;

struct hfv_skew_meter {
    hfv_fft *fft;
    float window[MOST_SIZE];
    float complex sums[MOST_SIZE / 2];
    size_t filled, period; /* Of the samples from one frame to the next. */
    unsigned frames, verdicts;
    int lag, favoured, ruled_out;
};

hfv_skew_meter *hfv_skew_meter_create(double rate_hz) {
    size_t size = 64;
    while (size < MOST_SIZE && rate_hz / (double)size > widest_bin_hz) size *= 2;
    hfv_skew_meter *meter = calloc(1, sizeof *meter);
    if (!meter || !(meter->fft = hfv_fft_create(size, HFV_FFT_FORWARD))) {
        free(meter);
        return NULL;
    }
    meter->period = (size_t)fmax((double)size, rate_hz / most_frames_a_second);
    for (size_t i = 0; i < size; i++) meter->window[i] = hfv_hann(i, size);
    return meter;
}

void hfv_skew_meter_rule_out(hfv_skew_meter *meter, int lag) {
    meter->ruled_out = lag;
}

HFV_VECTORISED static void add_frame(hfv_skew_meter *meter) {
    hfv_fft_run(meter->fft);
    const size_t size = meter->fft->size;
    const float complex *restrict bins = meter->fft->out;
    for (size_t k = 1; k < size / 2; k++) {
        /* conj(I) Q, from the bins at plus and minus this frequency. */
        const float complex up = bins[k], down = bins[size - k];
        const float real = 2 * (crealf(up) * cimagf(down) + cimagf(up) * crealf(down));
        const float imaginary = hfv_power(down) - hfv_power(up);
        const float scale = 1 / (sqrtf(real * real + imaginary * imaginary) + 1e-15f);
        const float tiny = 1e-20f; /* Keeps silence clear of denormals. */
        meter->sums[k] =
            keep * meter->sums[k] + hfv_complex(real * scale + tiny, imaginary * scale + tiny);
    }
}

static void judge(hfv_skew_meter *meter) {
    const size_t size = meter->fft->size;
    const double variance = 0.5 / (1 - (double)keep * keep);
    double misfits[3] = {0};
    for (size_t k = 1; k < size / 2; k++) {
        if (!(hfv_power(meter->sums[k]) >= least_bin_power * variance)) continue;
        for (int lag = -1; lag <= 1; lag++) {
            const double real = crealf(meter->sums[k] * hfv_phasor(lag * (double)k / (double)size));
            misfits[lag + 1] += real * real / variance;
        }
    }
    int best = 0;
    for (int lag = -1; lag <= 1; lag += 2)
        if (lag != meter->ruled_out && misfits[lag + 1] < misfits[best + 1]) best = lag;
    const double misfit = misfits[meter->lag + 1];
    if (misfit < least_misfit || misfits[best + 1] > most_share * misfit) best = meter->lag;
    meter->verdicts = best == meter->favoured && best != meter->lag ? meter->verdicts + 1 : 1;
    meter->favoured = best;
    if (meter->verdicts >= VERDICTS_TO_MOVE) meter->lag = best;
}

HFV_VECTORISED static void apply_window(float *restrict out, const float *restrict pairs,
                                        const float *restrict window, size_t count) {
    for (size_t i = 0; i < count; i++) {
        out[2 * i] = pairs[2 * i] * window[i];
        out[2 * i + 1] = pairs[2 * i + 1] * window[i];
    }
}

size_t hfv_skew_meter_span(const hfv_skew_meter *meter) {
    const size_t size = meter->fft->size;
    return (meter->filled < size ? size : meter->period) - meter->filled;
}

int hfv_skew_meter_push(hfv_skew_meter *meter, const float *pairs, size_t count) {
    for (size_t part; count > 0; count -= part, pairs += 2 * part) {
        part = hfv_min_size(count, hfv_skew_meter_span(meter));
        if (meter->filled < meter->fft->size)
            apply_window((float *)(meter->fft->in + meter->filled), pairs,
                         meter->window + meter->filled, part);
        meter->filled = (meter->filled + part) % meter->period;
        if (meter->filled > 0) continue;
        add_frame(meter);
        if (++meter->frames % FRAMES_A_VERDICT == 0) judge(meter);
    }
    return meter->lag;
}

void hfv_skew_meter_destroy(hfv_skew_meter *meter) {
    if (meter) hfv_fft_destroy(meter->fft);
    free(meter);
}
