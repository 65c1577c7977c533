#include "link/exciter.h"

#include "dsp/resampler.h"
#include "modem/envelope.h"

#include <stdlib.h>

enum { BLOCK = 256 };

/* Keeps rounding from carrying a sample past the peak. */
static const double headroom = 0.9999;

struct hfv_exciter {
    hfv_tx_config config;
    float ceiling, gain;
    hfv_resampler *resampler;
    double turns, turns_per_sample;
    float complex block_turns[BLOCK]; /* The dial's phase within a block. */
};

static void give_block(hfv_exciter *exciter, const float *pairs, size_t count) {
    const hfv_tx_config *config = &exciter->config;
    const float sideband_sign = config->sideband == HFV_SIDEBAND_LOWER ? -1 : 1;
    const float complex start = hfv_phasor(exciter->turns);
    float out[2 * BLOCK];
    for (size_t i = 0; i < count; i++) {
        const float real = pairs[2 * i], imaginary = pairs[2 * i + 1];
        const float gain = exciter->gain * hfv_clipping_gain(real, imaginary, exciter->ceiling, 1);
        if (!config->iq) {
            out[i] = gain * real;
            continue;
        }
        const float complex sample =
            gain * hfv_complex(real, sideband_sign * imaginary) * start * exciter->block_turns[i];
        out[2 * i] = crealf(sample);
        out[2 * i + 1] = cimagf(sample);
    }
    exciter->turns = fmod(exciter->turns + exciter->turns_per_sample * (double)count, 1);
    config->on_samples(config->user, out, count);
}

static void on_resampled(void *user, const float *pairs, size_t count) {
    for (size_t done = 0; done < count; done += BLOCK)
        give_block(user, pairs + 2 * done, hfv_min_size(BLOCK, count - done));
}

hfv_exciter *hfv_exciter_create(const hfv_tx_config *config, double in_rate_hz, float ceiling) {
    hfv_exciter *exciter = calloc(1, sizeof *exciter);
    if (!exciter) return NULL;
    exciter->config = *config;
    exciter->ceiling = ceiling;
    exciter->gain = (float)(headroom * hfv_db_to_amplitude(config->peak_dbfs) / ceiling);
    exciter->turns_per_sample = config->iq ? config->dial_offset_hz / config->rate_hz : 0;
    for (int i = 0; i < BLOCK; i++)
        exciter->block_turns[i] = hfv_phasor(i * exciter->turns_per_sample);
    const hfv_resampler_config resampling = {.in_rate_hz = in_rate_hz,
                                             .out_rate_hz = config->rate_hz,
                                             .iq = true,
                                             .live = config->live,
                                             .on_samples = on_resampled,
                                             .user = exciter};
    if (hfv_resampler_create(&resampling, &exciter->resampler) == HFV_OK) return exciter;
    free(exciter);
    return NULL;
}

void hfv_exciter_push(hfv_exciter *exciter, const float complex *samples, size_t count) {
    hfv_resampler_push(exciter->resampler, (const float *)samples, count);
}

void hfv_exciter_finish(hfv_exciter *exciter) {
    hfv_resampler_finish(exciter->resampler);
    exciter->turns = 0;
}

void hfv_exciter_destroy(hfv_exciter *exciter) {
    if (!exciter) return;
    hfv_resampler_destroy(exciter->resampler);
    free(exciter);
}
