#include "modem/stanag4197/frame_shaper.h"

#include "dsp/fft.h"
#include "modem/envelope.h"

#include <stdlib.h>
#include <string.h>

enum {
    OVERSAMPLING = 2, /* Shows the peaks between samples. */
    SIZE = OVERSAMPLING * HFV_VOICE_FFT,
    /* 506 to 2981 Hz. The idle bins beside the tones soak up distortion for free. */
    FIRST_BIN = HFV_VOICE_FIRST_BIN - 3,
    END_BIN = HFV_VOICE_FIRST_BIN + HFV_TONES + 3,
    ROUNDS = 10
};

/* More lowers the peaks in fewer rounds, and distorts more (bench_clipping). */
static const float overshoot = 1.3f;
/* No tone turns by more than 11 degrees, so a phase change keeps half of its 45 degree margin.
 * Looser limits give more power, and more errors in a strong signal (bench_clipping). */
static const float max_turn_tangent = 0.2f, least_gain = 0.6f;

struct hfv_frame_shaper {
    hfv_fft *to_time, *to_bins;
};

hfv_frame_shaper *hfv_frame_shaper_create(void) {
    hfv_frame_shaper *shaper = calloc(1, sizeof *shaper);
    if (!shaper) return NULL;
    shaper->to_time = hfv_fft_create(SIZE, HFV_FFT_INVERSE);
    shaper->to_bins = hfv_fft_create(SIZE, HFV_FFT_FORWARD);
    if (shaper->to_time && shaper->to_bins) return shaper;
    hfv_frame_shaper_destroy(shaper);
    return NULL;
}

void hfv_frame_shaper_destroy(hfv_frame_shaper *shaper) {
    if (!shaper) return;
    hfv_fft_destroy(shaper->to_time);
    hfv_fft_destroy(shaper->to_bins);
    free(shaper);
}

/* False if nothing stood above the ceiling. */
HFV_VECTORISED static bool clip(const float *restrict pairs, float ceiling, float *restrict out) {
    int peaks = 0;
    for (int i = 0; i < 2 * SIZE; i += 2) {
        const float gain = hfv_clipping_gain(pairs[i], pairs[i + 1], ceiling, overshoot);
        peaks += gain < 1;
        out[i] = gain * pairs[i];
        out[i + 1] = gain * pairs[i + 1];
    }
    return peaks > 0;
}

/* The nearest value to `clipped` that a receiver still takes for `wanted`. */
static float complex bound_damage(float complex clipped, float complex wanted) {
    if (wanted == 0) return clipped;
    const float complex ratio = clipped * conjf(wanted) / hfv_power(wanted);
    const float gain = hfv_maxf(crealf(ratio), least_gain), most = gain * max_turn_tangent;
    return wanted * hfv_complex(gain, hfv_clampf(cimagf(ratio), -most, most));
}

void hfv_frame_shaper_run(hfv_frame_shaper *shaper, const float complex bins[HFV_VOICE_FFT],
                          float ceiling, float complex period[HFV_VOICE_FFT]) {
    float complex *shaped = shaper->to_time->in;
    const float complex *samples = shaper->to_time->out;
    memcpy(shaped, bins, HFV_VOICE_FFT * sizeof *bins);
    hfv_fft_run(shaper->to_time);
    for (int round = 0; round < ROUNDS && isfinite(ceiling); round++) {
        if (!clip((const float *)samples, ceiling, (float *)shaper->to_bins->in)) break;
        hfv_fft_run(shaper->to_bins);
        float power = 0;
        for (int bin = FIRST_BIN; bin < END_BIN; bin++) {
            shaped[bin] = bound_damage(shaper->to_bins->out[bin] / SIZE, bins[bin]);
            power += hfv_power(shaped[bin]);
        }
        const float gain = 1 / sqrtf(power);
        for (int bin = FIRST_BIN; bin < END_BIN; bin++) shaped[bin] *= gain;
        hfv_fft_run(shaper->to_time);
    }
    for (int i = 0; i < HFV_VOICE_FFT; i++) period[i] = samples[OVERSAMPLING * i];
}
