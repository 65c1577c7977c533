#include "vocoder/neural/speech_synthesiser.h"

#include "dsp/fft.h"
#include "dsp/lanes.h"
#include "dsp/window.h"
#include "vocoder/neural/excitation.h"
#include "vocoder/neural/knots.h"
#include "vocoder/neural/models.h"

#include <stdlib.h>

enum {
    HOP = HFV_FEATURE_HOP,
    WINDOW = 2 * HOP,
    FFT = HFV_SPECTRUM_FFT,
    BINS = HFV_SPECTRUM_BINS,
    PADDED = (BINS / HFV_LANES + 1) * HFV_LANES,
    LEAD = 32, /* Room before the window for what rings early. */
    REACH = 8, /* Half the highest pitch, in bins. */
    NOW = HFV_SHAPER_BEHIND
};

typedef struct {
    float envelope[PADDED], phase[PADDED]; /* ln of the amplitude, and radians. */
    float of_pulses[PADDED], of_noise[PADDED];
} filter;

struct hfv_speech_synthesiser {
    hfv_samples_fn *on_speech;
    void *user;
    hfv_fft *forward, *inverse;
    float window[WINDOW];
    hfv_knots bands, envelope_knots, mixture_knots;

    hfv_network shaper;
    hfv_excitation excitation;
    hfv_features frames[HFV_SHAPER_FRAMES];
    float gains[HFV_SHAPER_FRAMES];
    int64_t pushed, made;
    float sum[FFT];
};

/* Evenly spaced in log(1 + f / 1000 Hz). */
static void space_knots(hfv_knots *knots, int count) {
    float hz[HFV_MOST_KNOTS];
    for (int i = 0; i < count; i++) hz[i] = 1000 * (powf(9, (float)i / (float)(count - 1)) - 1);
    hfv_knots_init(knots, hz, count);
}

static void start(hfv_speech_synthesiser *synthesiser) {
    hfv_network_start(&synthesiser->shaper, &hfv_shaper_model);
    hfv_excitation_start(&synthesiser->excitation);
    synthesiser->pushed = synthesiser->made = 0;
    memset(synthesiser->sum, 0, sizeof synthesiser->sum);
}

hfv_speech_synthesiser *hfv_speech_synthesiser_create(hfv_samples_fn *on_speech, void *user) {
    hfv_speech_synthesiser *synthesiser = calloc(1, sizeof *synthesiser);
    if (!synthesiser) return NULL;
    synthesiser->on_speech = on_speech;
    synthesiser->user = user;
    for (size_t i = 0; i < WINDOW; i++) synthesiser->window[i] = hfv_hann(i, WINDOW);
    hfv_knots_init(&synthesiser->bands, hfv_band_centres_hz, HFV_FEATURE_BANDS);
    space_knots(&synthesiser->envelope_knots, HFV_ENVELOPE_KNOTS);
    space_knots(&synthesiser->mixture_knots, HFV_MIXTURE_KNOTS);
    start(synthesiser);
    synthesiser->forward = hfv_fft_create(FFT, HFV_FFT_REAL_FORWARD);
    synthesiser->inverse = hfv_fft_create(FFT, HFV_FFT_REAL_INVERSE);
    if (synthesiser->forward && synthesiser->inverse) return synthesiser;
    hfv_speech_synthesiser_destroy(synthesiser);
    return NULL;
}

void hfv_speech_synthesiser_destroy(hfv_speech_synthesiser *synthesiser) {
    if (!synthesiser) return;
    hfv_fft_destroy(synthesiser->forward);
    hfv_fft_destroy(synthesiser->inverse);
    free(synthesiser);
}

/* Narrow bands resolve a high voice's harmonics, so their power is averaged over one. */
HFV_VECTORISED static void add_plain_envelope(const hfv_knots *bands, const hfv_features *frame,
                                              float *restrict envelope) {
    float logs[HFV_FEATURE_BANDS], power[PADDED + 2 * REACH] = {0}, total[PADDED] = {0};
    for (int i = 0; i < HFV_FEATURE_BANDS; i++) {
        const float band = hfv_lane_exp(2.3025851f * hfv_minf(frame->bands[i], 1));
        logs[i] = hfv_lane_log(hfv_maxf(band - 0.9f * HFV_BAND_FLOOR, HFV_BAND_FLOOR / 30));
    }
    hfv_knots_interpolate(bands, logs, power + REACH);
    for (int i = 0; i < REACH; i++) {
        power[i] = power[REACH];
        power[REACH + BINS + i] = power[REACH + BINS - 1];
    }
    for (int i = 0; i < PADDED + 2 * REACH; i++) power[i] = hfv_lane_exp(power[i]);
    const float reach =
        hfv_voiced_share(frame) * hfv_pitch_hz(frame) * FFT / HFV_WIDEBAND_RATE_HZ / 2 + 0.5f;
    for (int step = -REACH; step <= REACH; step++) {
        const float weight = hfv_minf(reach + 0.5f - fabsf((float)step), 1) / (2 * reach);
        if (weight <= 0) continue;
        for (int i = 0; i < PADDED; i++) total[i] += weight * power[REACH + step + i];
    }
    for (int i = 0; i < PADDED; i++) envelope[i] += 0.5f * hfv_lane_log(total[i]);
}

/* By folding the cepstrum. */
static void find_minimum_phase(hfv_speech_synthesiser *synthesiser, filter *shape) {
    hfv_fft *forward = synthesiser->forward, *inverse = synthesiser->inverse;
    for (int bin = 0; bin < BINS; bin++) inverse->in[bin] = shape->envelope[bin];
    hfv_fft_run(inverse);
    memcpy(forward->real, inverse->real, FFT / 2 * sizeof(float));
    memset(forward->real + FFT / 2, 0, FFT / 2 * sizeof(float));
    hfv_fft_run(forward);
    for (int bin = 0; bin < BINS; bin++) shape->phase[bin] = 2.0f / FFT * cimagf(forward->out[bin]);
}

static void design_filter(hfv_speech_synthesiser *synthesiser, filter *shape) {
    float inputs[HFV_SHAPER_FRAMES * HFV_FEATURE_COUNT];
    float knots[HFV_ENVELOPE_KNOTS + HFV_MIXTURE_KNOTS];
    for (int i = 0; i < HFV_SHAPER_FRAMES; i++)
        hfv_features_normalise(&synthesiser->frames[i], inputs + i * HFV_FEATURE_COUNT);
    hfv_network_run(&synthesiser->shaper, inputs, knots);
    for (int i = 0; i < HFV_ENVELOPE_KNOTS; i++) knots[i] = hfv_clampf(knots[i], -4, 4);
    hfv_knots_interpolate(&synthesiser->envelope_knots, knots, shape->envelope);
    add_plain_envelope(&synthesiser->bands, &synthesiser->frames[NOW], shape->envelope);
    find_minimum_phase(synthesiser, shape);

    /* The mixture is an angle, so that the two powers add up to one. */
    const float prior = 5 * hfv_voiced_share(&synthesiser->frames[NOW]) - 3;
    float sines[HFV_MIXTURE_KNOTS], cosines[HFV_MIXTURE_KNOTS];
    for (int i = 0; i < HFV_MIXTURE_KNOTS; i++) {
        const float turns = 0.25f / (1 + hfv_lane_exp(-prior - 2 * knots[HFV_ENVELOPE_KNOTS + i]));
        sines[i] = hfv_lane_sin(turns);
        cosines[i] = hfv_lane_cos(turns);
    }
    hfv_knots_interpolate(&synthesiser->mixture_knots, sines, shape->of_pulses);
    hfv_knots_interpolate(&synthesiser->mixture_knots, cosines, shape->of_noise);
}

static const float complex *spectrum_of(hfv_speech_synthesiser *synthesiser, const float *source) {
    float *samples = synthesiser->forward->real;
    memset(samples, 0, FFT * sizeof *samples);
    for (int i = 0; i < WINDOW; i++) samples[LEAD + i] = source[i] * synthesiser->window[i];
    hfv_fft_run(synthesiser->forward);
    return synthesiser->forward->out;
}

/* The bands already hold the chance ups and downs of the talker's own noise, so ours is evened. */
static void mix_sources(hfv_speech_synthesiser *synthesiser, const filter *shape,
                        float complex *restrict mixed) {
    const float complex *noise = spectrum_of(synthesiser, synthesiser->excitation.noise);
    float bins[BINS], bands[HFV_FEATURE_BANDS];
    for (int bin = 0; bin < BINS; bin++) bins[bin] = hfv_power(noise[bin]) / (0.375f * WINDOW);
    hfv_knots_average(&synthesiser->bands, bins, bands);
    for (int i = 0; i < HFV_FEATURE_BANDS; i++) bands[i] = 1 / sqrtf(bands[i] + 0.05f);
    hfv_knots_interpolate(&synthesiser->bands, bands, bins);
    for (int bin = 0; bin < BINS; bin++) mixed[bin] = bins[bin] * shape->of_noise[bin] * noise[bin];
    const float complex *pulses = spectrum_of(synthesiser, synthesiser->excitation.pulses);
    for (int bin = 0; bin < BINS; bin++) mixed[bin] += shape->of_pulses[bin] * pulses[bin];
}

HFV_VECTORISED static void apply_filter(const filter *restrict shape, float gain,
                                        float *restrict pairs) {
    for (int bin = 0; bin < BINS; bin++) {
        const float size = gain * hfv_lane_exp(shape->envelope[bin]);
        const float turns = shape->phase[bin] / (float)HFV_TAU;
        const float cosine = size * hfv_lane_cos(turns), sine = size * hfv_lane_sin(turns);
        const float real = pairs[2 * bin], imaginary = pairs[2 * bin + 1];
        pairs[2 * bin] = cosine * real - sine * imaginary;
        pairs[2 * bin + 1] = sine * real + cosine * imaginary;
    }
}

/* A frame's piece begins a hop and the lead before its centre. Gives what no later one can reach.
 */
static void give_finished(hfv_speech_synthesiser *synthesiser, int64_t wanted) {
    const int64_t first = (synthesiser->made++ - 1) * HOP - LEAD;
    const int from = first >= 0 ? 0 : first > -HOP ? (int)-first : HOP;
    const int to = wanted - first < HOP ? (int)(wanted - first) : HOP;
    for (int i = 0; i < HOP; i++) synthesiser->sum[i] = hfv_clampf(synthesiser->sum[i], -1, 1);
    if (to > from)
        synthesiser->on_speech(synthesiser->user, synthesiser->sum + from, (size_t)(to - from));
    memmove(synthesiser->sum, synthesiser->sum + HOP, (FFT - HOP) * sizeof(float));
    memset(synthesiser->sum + FFT - HOP, 0, HOP * sizeof(float));
}

static void take_frame(hfv_speech_synthesiser *synthesiser, hfv_features frame, float gain,
                       int64_t wanted) {
    for (int i = 0; i < HFV_SHAPER_FRAMES; i++) {
        const bool is_new = i == HFV_SHAPER_FRAMES - 1 || synthesiser->pushed == 0;
        synthesiser->frames[i] = is_new ? frame : synthesiser->frames[i + 1];
        synthesiser->gains[i] = is_new ? gain : synthesiser->gains[i + 1];
    }
    if (synthesiser->pushed++ < HFV_SHAPER_AHEAD) return;
    filter shape = {0};
    design_filter(synthesiser, &shape);
    hfv_excitation_advance(&synthesiser->excitation, &synthesiser->frames[NOW],
                           &synthesiser->frames[NOW + 1]);
    hfv_fft *inverse = synthesiser->inverse;
    mix_sources(synthesiser, &shape, inverse->in);
    apply_filter(&shape, synthesiser->gains[NOW] / FFT, (float *)inverse->in);
    hfv_fft_run(inverse);
    for (int i = 0; i < FFT; i++) synthesiser->sum[i] += inverse->real[i];
    give_finished(synthesiser, wanted);
}

void hfv_speech_synthesiser_push(hfv_speech_synthesiser *synthesiser, const hfv_features *frame,
                                 float gain) {
    take_frame(synthesiser, *frame, gain, (synthesiser->pushed + 1) * HOP);
}

void hfv_speech_synthesiser_finish(hfv_speech_synthesiser *synthesiser) {
    const int64_t frames = synthesiser->pushed;
    while (frames > 0 && synthesiser->made < frames + 2)
        take_frame(synthesiser, synthesiser->frames[HFV_SHAPER_FRAMES - 1], 0, frames * HOP);
    start(synthesiser);
}
