#include "link/scanner/tuner.h"

#include "dsp/maths.h"
#include "modem/passband.h"

#include <stdlib.h>

enum { HOP = HFV_CHANNEL_FFT / 2 };

/* The passband slopes at its edges, or its ringing would wrap around each block. */
static const double half_width_hz = 1650, slope_hz = 150;

struct hfv_tuner {
    const hfv_spectrogram *spectrogram;
    hfv_fft *fft;
    hfv_resampler *resampler;
    float passband[HOP];
    int dial_bin;
    int64_t first_block, next_block;
    float complex overlap[HOP];
};

hfv_tuner *hfv_tuner_create(const hfv_spectrogram *spectrogram, hfv_samples_fn *on_samples,
                            void *user) {
    hfv_tuner *tuner = calloc(1, sizeof *tuner);
    if (!tuner) return NULL;
    tuner->spectrogram = spectrogram;
    for (int bin = 0; bin < HOP; bin++) {
        const double inside_hz = half_width_hz - fabs(bin * spectrogram->bin_hz - HFV_CENTER_HZ);
        tuner->passband[bin] = (float)hfv_clamp(inside_hz / slope_hz, 0, 1);
    }
    const hfv_resampler_config resampling = {.in_rate_hz = HFV_CHANNEL_FFT * spectrogram->bin_hz,
                                             .out_rate_hz = HFV_MODEM_RATE_HZ,
                                             .iq = true,
                                             .live = true,
                                             .on_samples = on_samples,
                                             .user = user};
    tuner->fft = hfv_fft_create(HFV_CHANNEL_FFT, HFV_FFT_INVERSE);
    if (tuner->fft && hfv_resampler_create(&resampling, &tuner->resampler) == HFV_OK) return tuner;
    hfv_tuner_destroy(tuner);
    return NULL;
}

void hfv_tuner_destroy(hfv_tuner *tuner) {
    if (!tuner) return;
    hfv_fft_destroy(tuner->fft);
    hfv_resampler_destroy(tuner->resampler);
    free(tuner);
}

hfv_tuner_place hfv_tuner_start(hfv_tuner *tuner, double center_hz, double rewind_s) {
    const hfv_spectrogram *spectrogram = tuner->spectrogram;
    const double blocks_back = fmin(rewind_s / spectrogram->hop_s, spectrogram->kept_blocks);
    tuner->next_block = (int64_t)fmax((double)spectrogram->blocks - floor(blocks_back), 0);
    tuner->dial_bin = (int)lround((center_hz - HFV_CENTER_HZ) / spectrogram->bin_hz);
    tuner->first_block = tuner->next_block;
    return (hfv_tuner_place){tuner->dial_bin * spectrogram->bin_hz + HFV_CENTER_HZ,
                             (double)tuner->first_block * spectrogram->hop_s};
}

void hfv_tuner_run(hfv_tuner *tuner) {
    float complex *bins = tuner->fft->in, *samples = tuner->fft->out;
    for (; tuner->next_block < tuner->spectrogram->blocks; tuner->next_block++) {
        hfv_spectrogram_read(tuner->spectrogram, tuner->next_block, tuner->dial_bin, HOP, bins);
        /* An odd bin turns by half a circle from one block to the next. */
        const float sign = tuner->dial_bin & tuner->next_block & 1 ? -1 : 1;
        for (int i = 0; i < HOP; i++) bins[i] *= sign * tuner->passband[i];
        hfv_fft_run(tuner->fft);
        for (int i = 0; i < HOP; i++) {
            samples[i] += tuner->overlap[i];
            tuner->overlap[i] = samples[HOP + i];
        }
        /* The first half of the first block has nothing to overlap with. */
        if (tuner->next_block > tuner->first_block)
            hfv_resampler_push(tuner->resampler, (const float *)samples, HOP);
    }
}

void hfv_tuner_stop(hfv_tuner *tuner) {
    hfv_resampler_finish(tuner->resampler);
}
