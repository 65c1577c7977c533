#include "vocoder/neural/speech_analyser.h"

#include "dsp/fft.h"
#include "dsp/maths.h"
#include "dsp/window.h"
#include "vocoder/lpc/level_control.h"
#include "vocoder/neural/knots.h"

#include <stdlib.h>
#include <string.h>

enum {
    WINDOW = 384,
    FFT = HFV_SPECTRUM_FFT,
    BINS = HFV_SPECTRUM_BINS,
    KEPT = HFV_BLOCK_FRAMES + 1,
    LEVEL_FRAMES = 2 /* The level control expects a reading about every 22 ms. */
};

static const float level_full_scale = 2048, voiced_above = 0.6f;
static const float offset_gain = 0.004f; /* Takes out a sound card's DC, and all below 10 Hz. */

typedef struct {
    float bands[HFV_FEATURE_BANDS];
    float power;
} frame_powers;

struct hfv_speech_analyser {
    hfv_feature_block_fn *on_block;
    void *user;
    hfv_pitch_tracker *pitch;
    hfv_fft *fft;
    hfv_level_control level_control;
    hfv_knots bands;
    float window[WINDOW];
    float offset, samples[HFV_PITCH_WINDOW];
    int sample_count, frame_count;
    frame_powers frames[KEPT];
};

hfv_speech_analyser *hfv_speech_analyser_create(bool levelling, hfv_feature_block_fn *on_block,
                                                void *user) {
    hfv_speech_analyser *analyser = calloc(1, sizeof *analyser);
    if (!analyser) return NULL;
    analyser->on_block = on_block;
    analyser->user = user;
    hfv_level_control_init(&analyser->level_control, levelling, false, INFINITY);
    for (size_t i = 0; i < WINDOW; i++) analyser->window[i] = hfv_hann(i, WINDOW);
    hfv_knots_init(&analyser->bands, hfv_band_centres_hz, HFV_FEATURE_BANDS);
    analyser->pitch = hfv_pitch_tracker_create();
    analyser->fft = hfv_fft_create(FFT, HFV_FFT_REAL_FORWARD);
    if (!analyser->pitch || !analyser->fft) {
        hfv_speech_analyser_destroy(analyser);
        return NULL;
    }
    hfv_speech_analyser_restart(analyser);
    return analyser;
}

void hfv_speech_analyser_destroy(hfv_speech_analyser *analyser) {
    if (!analyser) return;
    hfv_pitch_tracker_destroy(analyser->pitch);
    hfv_fft_destroy(analyser->fft);
    free(analyser);
}

void hfv_speech_analyser_restart(hfv_speech_analyser *analyser) {
    hfv_pitch_tracker_reset(analyser->pitch);
    memset(analyser->samples, 0, sizeof analyser->samples);
    analyser->offset = 0;
    analyser->sample_count = HFV_PITCH_WINDOW / 2;
    analyser->frame_count = 0;
}

static void measure_bands(hfv_speech_analyser *analyser, frame_powers *frame) {
    const float *samples = analyser->samples + (HFV_PITCH_WINDOW - WINDOW) / 2;
    for (int i = 0; i < WINDOW; i++) analyser->fft->real[i] = samples[i] * analyser->window[i];
    hfv_fft_run(analyser->fft);
    float power[BINS];
    frame->power = 0;
    for (int bin = 0; bin < BINS; bin++) {
        power[bin] = hfv_power(analyser->fft->out[bin]) / (0.375f * WINDOW);
        frame->power += power[bin] / BINS;
    }
    hfv_knots_average(&analyser->bands, power, frame->bands);
}

static float level_of(const frame_powers *frame) {
    return logf(level_full_scale * sqrtf(frame->power + HFV_SILENT_POWER));
}

static float power_gain(hfv_speech_analyser *analyser, int frame, const hfv_features *features) {
    hfv_level_reading reading = {.level = level_of(&analyser->frames[frame]),
                                 .coming_level = -INFINITY,
                                 .voiced = features->voicing[0] > voiced_above};
    for (int i = frame; i < KEPT; i++)
        reading.coming_level = hfv_maxf(reading.coming_level, level_of(&analyser->frames[i]));
    return expf(2 * hfv_level_control_step(&analyser->level_control, &reading));
}

static void give_block(hfv_speech_analyser *analyser) {
    hfv_features block[HFV_BLOCK_FRAMES];
    hfv_pitch_tracker_decide(analyser->pitch, block);
    float gain = 1;
    for (int frame = 0; frame < HFV_BLOCK_FRAMES; frame++) {
        if (frame % LEVEL_FRAMES == 0) gain = power_gain(analyser, frame, &block[frame + 1]);
        /* Nothing louder than full scale was ever trained on. */
        for (int band = 0; band < HFV_FEATURE_BANDS; band++)
            block[frame].bands[band] =
                log10f(hfv_minf(gain * analyser->frames[frame].bands[band], 10) + HFV_BAND_FLOOR);
    }
    analyser->on_block(analyser->user, block);
}

static void take_frame(hfv_speech_analyser *analyser) {
    hfv_pitch_tracker_push(analyser->pitch, analyser->samples);
    measure_bands(analyser, &analyser->frames[analyser->frame_count++]);
    analyser->sample_count -= HFV_FEATURE_HOP;
    memmove(analyser->samples, analyser->samples + HFV_FEATURE_HOP,
            (size_t)analyser->sample_count * sizeof *analyser->samples);
    if (analyser->frame_count < KEPT) return;
    give_block(analyser);
    analyser->frames[0] = analyser->frames[KEPT - 1];
    analyser->frame_count = 1;
}

void hfv_speech_analyser_push(hfv_speech_analyser *analyser, const float *speech, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const float sample = hfv_safe_sample(speech[i]) - analyser->offset;
        /* The constant keeps the offset from decaying into slow subnormal numbers. */
        analyser->offset += offset_gain * sample + HFV_SILENT_POWER;
        analyser->samples[analyser->sample_count++] = sample;
        if (analyser->sample_count == HFV_PITCH_WINDOW) take_frame(analyser);
    }
}
