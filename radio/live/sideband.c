/* Weaver's method: the middle of the sideband is moved to 0 Hz, where one low-pass filter picks it
 * out. The filter is flat from 300 to 3300 Hz of audio, and 70 dB down from -300 Hz. */
#include "radio/live/sideband.h"

#include "dsp/maths.h"
#include "dsp/resampler.h"

#include <liquid/liquid.h>
#include <stdlib.h>

enum { BLOCK = 512, TAPS = 61 };
static const double middle_hz = 1800;

typedef struct {
    double turns, turns_per_sample;
    float complex ramp[BLOCK]; /* The rotation across a block. */
} oscillator;

struct hfv_ssb {
    hfv_ssb_config config;
    oscillator audio_mixer, iq_mixer;
    firfilt_crcf filter;
    hfv_resampler *resampler;
};

static void start_oscillator(oscillator *mixer, double turns_per_sample) {
    mixer->turns_per_sample = turns_per_sample;
    for (int i = 0; i < BLOCK; i++) mixer->ramp[i] = hfv_phasor(turns_per_sample * i);
}

/* `out` may be `pairs`. */
static void mix(oscillator *mixer, const float *pairs, float *out, size_t count) {
    const float complex start = hfv_phasor(mixer->turns);
    for (size_t i = 0; i < count; i++) {
        const float complex mixed =
            hfv_complex(pairs[2 * i], pairs[2 * i + 1]) * mixer->ramp[i] * start;
        out[2 * i] = crealf(mixed);
        out[2 * i + 1] = cimagf(mixed);
    }
    mixer->turns = fmod(mixer->turns + mixer->turns_per_sample * (double)count, 1);
}

static void filter(hfv_ssb *ssb, const float *pairs, float *out, size_t count) {
    for (size_t i = 0; i < count; i++) {
        float complex filtered;
        firfilt_crcf_push(ssb->filter, hfv_complex(pairs[2 * i], pairs[2 * i + 1]));
        firfilt_crcf_execute(ssb->filter, &filtered);
        out[2 * i] = crealf(filtered);
        out[2 * i + 1] = cimagf(filtered);
    }
}

static void on_resampled(void *user, const float *pairs, size_t count) {
    hfv_ssb *ssb = user;
    float out[2 * BLOCK];
    for (size_t part; count; count -= part, pairs += 2 * part) {
        part = hfv_min_size(count, BLOCK);
        if (ssb->config.modulate) {
            mix(&ssb->iq_mixer, pairs, out, part);
        } else {
            filter(ssb, pairs, out, part);
            mix(&ssb->audio_mixer, out, out, part);
            for (size_t i = 0; i < part; i++) out[i] = out[2 * i];
        }
        ssb->config.on_samples(ssb->config.user, out, part);
    }
}

void hfv_ssb_push(hfv_ssb *ssb, const float *samples, size_t count) {
    float pairs[2 * BLOCK];
    for (size_t done = 0, part; done < count; done += part) {
        part = hfv_min_size(count - done, BLOCK);
        if (ssb->config.modulate) {
            for (size_t i = 0; i < part; i++) {
                pairs[2 * i] = 2 * samples[done + i]; /* The filter takes away half. */
                pairs[2 * i + 1] = 0;
            }
            mix(&ssb->audio_mixer, pairs, pairs, part);
            filter(ssb, pairs, pairs, part);
        } else {
            mix(&ssb->iq_mixer, samples + 2 * done, pairs, part);
        }
        hfv_resampler_push(ssb->resampler, pairs, part);
    }
}

static double signed_middle_hz(hfv_tuning tuning) {
    return tuning.sideband == HFV_SIDEBAND_LOWER ? -middle_hz : middle_hz;
}

bool hfv_tuning_fits(hfv_tuning tuning, double rate_hz) {
    return fabs(tuning.dial_offset_hz + signed_middle_hz(tuning)) + middle_hz <= rate_hz / 2;
}

hfv_ssb *hfv_ssb_create(const hfv_ssb_config *config) {
    const double audio_hz = HFV_SIDEBAND_AUDIO_RATE_HZ, iq_hz = config->iq_rate_hz;
    hfv_ssb *ssb = calloc(1, sizeof *ssb);
    if (!ssb) return NULL;
    ssb->config = *config;
    const double way = config->modulate ? 1 : -1, shift_hz = signed_middle_hz(config->tuning);
    start_oscillator(&ssb->audio_mixer, -way * shift_hz / audio_hz);
    start_oscillator(&ssb->iq_mixer, way * (config->tuning.dial_offset_hz + shift_hz) / iq_hz);

    const hfv_resampler_config rates = {.in_rate_hz = config->modulate ? audio_hz : iq_hz,
                                        .out_rate_hz = config->modulate ? iq_hz : audio_hz,
                                        .iq = true,
                                        .live = true,
                                        .on_samples = on_resampled,
                                        .user = ssb};
    const float cutoff = (float)(middle_hz / audio_hz);
    ssb->filter = firfilt_crcf_create_kaiser(TAPS, cutoff, 70, 0);
    if (!ssb->filter || hfv_resampler_create(&rates, &ssb->resampler) != HFV_OK) {
        hfv_ssb_destroy(ssb);
        return NULL;
    }
    firfilt_crcf_set_scale(ssb->filter, 2 * cutoff);
    return ssb;
}

void hfv_ssb_destroy(hfv_ssb *ssb) {
    if (!ssb) return;
    if (ssb->filter) firfilt_crcf_destroy(ssb->filter);
    hfv_resampler_destroy(ssb->resampler);
    free(ssb);
}
