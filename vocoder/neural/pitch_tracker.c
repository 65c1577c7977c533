#include "vocoder/neural/pitch_tracker.h"

#include "dsp/fft.h"
#include "dsp/lanes.h"
#include "dsp/window.h"

#include <stdlib.h>

enum {
    FFT = 1024,
    /* Bins of 15.6 Hz. */
    LOWEST_BIN = 4,
    SPLIT_BIN = 90,
    TOP_BIN = 256,
    CANDIDATES = 160,
    LAGS = 296,
    KEPT = HFV_BLOCK_FRAMES + 1
};

static const float lowest_hz = 55, octave_step = 0.019071832f; /* The last candidate is 450 Hz. */
static const float octave_cost = 1.2f, highest_cost = 1;       /* Of a jump between frames. */
/* Flattening keeps a strong formant from passing for the pitch. */
static const float flattening_exponent = 0.6f;
/* A frame this far below the talker's mean power has less say in the path. */
static const float quiet_share = 0.05f;
static const float mean_frames = 300;

typedef struct {
    float fit[CANDIDATES];
    float autocorrelation[2][LAGS]; /* Of the two bands of voicing. */
    uint8_t came_from[CANDIDATES];
} pitch_frame;

struct hfv_pitch_tracker {
    hfv_fft *forward, *inverse;
    float window[HFV_PITCH_WINDOW], low_pass[TOP_BIN];
    float lag[CANDIDATES], unbias[CANDIDATES], fit_scale[CANDIDATES];
    float score[CANDIDATES];
    float mean_power;
    int64_t count;
    pitch_frame frames[KEPT];
};

static float pitch_hz(float candidate) {
    return lowest_hz * exp2f(candidate * octave_step);
}

/* What the Hann window alone leaves of the autocorrelation at `lag`. */
static float window_bias(float lag) {
    const double x = lag / HFV_PITCH_WINDOW;
    return (float)fmax((1 - x) * (2 + cos(HFV_TAU * x)) / 3 + sin(HFV_TAU * x) / HFV_TAU, 0.35);
}

hfv_pitch_tracker *hfv_pitch_tracker_create(void) {
    hfv_pitch_tracker *tracker = calloc(1, sizeof *tracker);
    if (!tracker) return NULL;
    for (size_t i = 0; i < HFV_PITCH_WINDOW; i++)
        tracker->window[i] = hfv_hann(i, HFV_PITCH_WINDOW);
    for (int bin = LOWEST_BIN; bin < TOP_BIN; bin++)
        tracker->low_pass[bin] =
            1 / (1 + expf(((float)bin * HFV_WIDEBAND_RATE_HZ / FFT - 1800) / 200));
    for (int i = 0; i < CANDIDATES; i++) {
        tracker->lag[i] = HFV_WIDEBAND_RATE_HZ / pitch_hz((float)i);
        tracker->unbias[i] = 1 / window_bias(tracker->lag[i]);
        /* Twice the period fits as well as the period, so higher pitches are favoured. */
        tracker->fit_scale[i] = 0.86f + 0.05f * (float)i * octave_step;
    }
    tracker->forward = hfv_fft_create(FFT, HFV_FFT_REAL_FORWARD);
    tracker->inverse = hfv_fft_create(FFT, HFV_FFT_REAL_INVERSE);
    if (tracker->forward && tracker->inverse) return tracker;
    hfv_pitch_tracker_destroy(tracker);
    return NULL;
}

void hfv_pitch_tracker_destroy(hfv_pitch_tracker *tracker) {
    if (!tracker) return;
    hfv_fft_destroy(tracker->forward);
    hfv_fft_destroy(tracker->inverse);
    free(tracker);
}

void hfv_pitch_tracker_reset(hfv_pitch_tracker *tracker) {
    memset(tracker->score, 0, sizeof tracker->score);
    tracker->mean_power = 0;
    tracker->count = 0;
}

/* Of the bins from `first` up to `end`, scaled to one at lag zero. Gives their power. */
static float autocorrelate(hfv_fft *inverse, const float *power, int first, int end, float *out) {
    memset(inverse->in, 0, (FFT / 2 + 1) * sizeof *inverse->in);
    for (int bin = first; bin < end; bin++) inverse->in[bin] = power[bin];
    hfv_fft_run(inverse);
    const float scale = 1 / (inverse->real[0] + 2e-7f);
    for (int lag = 0; lag < LAGS; lag++) out[lag] = scale * inverse->real[lag];
    return inverse->real[0] / 2;
}

static float cubic_at(const float *values, float place) {
    const int whole = (int)place;
    const float x = place - (float)whole, *v = values + whole;
    return v[0] +
           x * (v[1] - v[-1] / 3 - v[0] / 2 - v[2] / 6 +
                x * ((v[-1] + v[1]) / 2 - v[0] + x * ((v[2] - v[-1]) / 6 + (v[0] - v[1]) / 2)));
}

static int best_candidate(const float *score) {
    int best = 0;
    for (int i = 1; i < CANDIDATES; i++)
        if (score[i] > score[best]) best = i;
    return best;
}

/* The cost of a jump is linear up to its limit, so two sweeps find every best predecessor. */
static void extend_paths(float *score, pitch_frame *frame, float weight) {
    const int best = best_candidate(score);
    const float top = score[best], step_cost = octave_cost * octave_step;
    for (int i = 0; i < CANDIDATES; i++) {
        frame->came_from[i] = (uint8_t)(score[i] - top > -highest_cost ? i : best);
        score[i] = hfv_maxf(score[i] - top, -highest_cost);
    }
    for (int step = 1; step >= -1; step -= 2)
        for (int i = step > 0 ? 1 : CANDIDATES - 2; i >= 0 && i < CANDIDATES; i += step) {
            if (score[i - step] - step_cost <= score[i]) continue;
            score[i] = score[i - step] - step_cost;
            frame->came_from[i] = frame->came_from[i - step];
        }
    for (int i = 0; i < CANDIDATES; i++) score[i] += weight * frame->fit[i];
}

HFV_VECTORISED static void flatten(const float *power, const float *low_pass, float *restrict out) {
    for (int bin = 0; bin < TOP_BIN; bin++)
        out[bin] = low_pass[bin] *
                   hfv_lane_exp(flattening_exponent * hfv_lane_log(power[bin] + HFV_SILENT_POWER));
}

void hfv_pitch_tracker_push(hfv_pitch_tracker *tracker, const float samples[HFV_PITCH_WINDOW]) {
    pitch_frame *frame = &tracker->frames[tracker->count++ % KEPT];
    for (int i = 0; i < HFV_PITCH_WINDOW; i++)
        tracker->forward->real[i] = samples[i] * tracker->window[i];
    hfv_fft_run(tracker->forward);
    float power[TOP_BIN], flat[TOP_BIN], autocorrelation[LAGS];
    for (int bin = 0; bin < TOP_BIN; bin++) power[bin] = hfv_power(tracker->forward->out[bin]);
    flatten(power, tracker->low_pass, flat);

    const float low_power =
        autocorrelate(tracker->inverse, power, LOWEST_BIN, SPLIT_BIN, frame->autocorrelation[0]);
    autocorrelate(tracker->inverse, power, SPLIT_BIN, TOP_BIN, frame->autocorrelation[1]);
    autocorrelate(tracker->inverse, flat, LOWEST_BIN, TOP_BIN, autocorrelation);
    for (int i = 0; i < CANDIDATES; i++)
        frame->fit[i] =
            tracker->fit_scale[i] *
            hfv_minf(cubic_at(autocorrelation, tracker->lag[i]) * tracker->unbias[i], 1);

    tracker->mean_power +=
        (low_power - tracker->mean_power) / hfv_minf((float)tracker->count, mean_frames);
    const float loudness = low_power / (quiet_share * tracker->mean_power + 1e-9f);
    extend_paths(tracker->score, frame, sqrtf(hfv_minf(loudness, 1)));
}

/* The peak of a parabola through the fit, where the path lies on one. */
static float refined(const float *fit, int candidate) {
    if (candidate == 0 || candidate == CANDIDATES - 1) return (float)candidate;
    const float below = fit[candidate - 1], above = fit[candidate + 1];
    const float curvature = hfv_maxf(2 * fit[candidate] - below - above, 1e-3f);
    return (float)candidate + hfv_clampf((above - below) / (2 * curvature), -0.5f, 0.5f);
}

void hfv_pitch_tracker_decide(const hfv_pitch_tracker *tracker,
                              hfv_features frames[HFV_BLOCK_FRAMES]) {
    int candidate = best_candidate(tracker->score);
    for (int back = 1; back <= HFV_BLOCK_FRAMES; back++) {
        candidate = tracker->frames[(tracker->count - back) % KEPT].came_from[candidate];
        const pitch_frame *frame = &tracker->frames[(tracker->count - back - 1) % KEPT];
        const float hz = pitch_hz(refined(frame->fit, candidate)), lag = HFV_WIDEBAND_RATE_HZ / hz;
        hfv_features *features = &frames[HFV_BLOCK_FRAMES - back];
        features->pitch = log2f(hz / HFV_PITCH_REFERENCE_HZ);
        for (int band = 0; band < 2; band++)
            features->voicing[band] =
                hfv_clampf(cubic_at(frame->autocorrelation[band], lag) / window_bias(lag), 0, 1);
    }
}
