#include "apps/sim/stoi.h"

#include "dsp/fft.h"
#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "dsp/window.h"

#include <stdlib.h>
#include <string.h>

/* The papers' constants: frames of 25.6 ms at 10 kHz, compared 384 ms at a time. */
enum { FRAME = 256, HOP = 128, FFT_SIZE = 512, BANDS = 15, SEGMENT = 30 };
enum { SAMPLES_PER_MS = HFV_STOI_RATE_HZ / 1000, MAX_DELAY_MS = 3000, LANES = 16 };
enum { SPARE_MS = 1000, PEAKS = 8, PEAK_MS = 150 };
static const double first_band_hz = 150, speech_range_db = 40;
static const float clip_ratio = 6.623413f; /* 1 + 10^(15/20): distortion is bounded at 15 dB. */

typedef float band_row[LANES]; /* One frame's bands, and a spare zero to fill the vector. */

typedef struct {
    float *samples;
    size_t count, capacity;
} track;

typedef struct {
    track reference, degraded;
    float window[FRAME];
    size_t band_edges[BANDS + 1];
    hfv_fft *fft;
    size_t *speech_starts, speech_frames; /* The frames in which the reference speaks. */
    float *joined;
    band_row *reference_bands, *degraded_bands;
} scorer;

static void append(void *user, const float *samples, size_t count) {
    track *t = user;
    count = hfv_min_size(count, t->capacity - t->count);
    for (size_t i = 0; i < count; i++) t->samples[t->count++] = hfv_safe_sample(samples[i]);
}

static hfv_status resample(hfv_clip clip, track *out) {
    const hfv_resampler_config config = {.in_rate_hz =
                                             clip.rate_hz == 0 ? HFV_SPEECH_RATE_HZ : clip.rate_hz,
                                         .out_rate_hz = HFV_STOI_RATE_HZ,
                                         .on_samples = append,
                                         .user = out};
    hfv_resampler *resampler;
    const hfv_status status = hfv_resampler_create(&config, &resampler);
    if (status != HFV_OK) return status;
    out->capacity = (size_t)((double)clip.count * HFV_STOI_RATE_HZ / config.in_rate_hz) + FRAME;
    out->samples = calloc(out->capacity, sizeof *out->samples);
    if (out->samples) {
        hfv_resampler_push(resampler, clip.samples, clip.count);
        hfv_resampler_finish(resampler);
    }
    hfv_resampler_destroy(resampler);
    return out->samples ? HFV_OK : HFV_ERR_MEMORY;
}

/* Adds the windowed frame at `start` to `sum` and gives its energy. Outside the track is silence.
 */
static double add_frame(const scorer *s, const track *t, ptrdiff_t start, float *sum) {
    const ptrdiff_t left = (ptrdiff_t)t->count - start, end = left < FRAME ? left : FRAME;
    float energy = 0;
    for (ptrdiff_t i = start < 0 ? -start : 0; i < end; i++) {
        const float sample = s->window[i] * t->samples[start + i];
        sum[i] += sample;
        energy += sample * sample;
    }
    return energy;
}

static void find_speech(scorer *s) {
    float unused[FRAME] = {0};
    double loudest = 0;
    for (size_t start = 0; start + FRAME <= s->reference.count; start += HOP)
        loudest = fmax(loudest, add_frame(s, &s->reference, (ptrdiff_t)start, unused));
    const double quietest = loudest * hfv_db_to_power(-speech_range_db);
    for (size_t start = 0; start + FRAME <= s->reference.count; start += HOP)
        if (add_frame(s, &s->reference, (ptrdiff_t)start, unused) > quietest)
            s->speech_starts[s->speech_frames++] = start;
}

/* Joins the speech frames of `t` and measures their third-octave bands. Gives their energy. */
static double measure_bands(scorer *s, const track *t, int delay_ms, band_row *bands) {
    double energy = 0;
    memset(s->joined, 0, (s->speech_frames + 1) * HOP * sizeof *s->joined);
    for (size_t frame = 0; frame < s->speech_frames; frame++) {
        const ptrdiff_t start = (ptrdiff_t)s->speech_starts[frame] + delay_ms * SAMPLES_PER_MS;
        energy += add_frame(s, t, start, s->joined + frame * HOP);
    }
    for (size_t frame = 0; frame < s->speech_frames; frame++) {
        for (size_t i = 0; i < FRAME; i++)
            s->fft->real[i] = s->window[i] * s->joined[frame * HOP + i];
        hfv_fft_run(s->fft);
        for (size_t band = 0; band < BANDS; band++) {
            float power = 0;
            for (size_t bin = s->band_edges[band]; bin < s->band_edges[band + 1]; bin++)
                power += hfv_power(s->fft->out[bin]);
            bands[frame][band] = sqrtf(power);
        }
    }
    return energy;
}

static inline void inverse_norms(band_row *segment, band_row result) {
    band_row squares = {0};
    for (size_t frame = 0; frame < SEGMENT; frame++)
        for (size_t k = 0; k < LANES; k++) squares[k] += segment[frame][k] * segment[frame][k];
    for (size_t k = 0; k < LANES; k++) result[k] = 1 / (sqrtf(squares[k]) + 1e-20f);
}

/* Gives each band of a segment a mean of zero and a norm of one. */
static inline void standardise_bands(band_row *segment, band_row *result) {
    band_row mean = {0}, scale;
    for (size_t frame = 0; frame < SEGMENT; frame++)
        for (size_t k = 0; k < LANES; k++) mean[k] += segment[frame][k] * (1.0f / SEGMENT);
    for (size_t frame = 0; frame < SEGMENT; frame++)
        for (size_t k = 0; k < LANES; k++) result[frame][k] = segment[frame][k] - mean[k];
    inverse_norms(result, scale);
    for (size_t frame = 0; frame < SEGMENT; frame++)
        for (size_t k = 0; k < LANES; k++) result[frame][k] *= scale[k];
}

HFV_VECTORISED static double segment_stoi(band_row *reference, band_row *degraded) {
    band_row x[SEGMENT], y[SEGMENT], x_scale, y_scale, correlation = {0};
    inverse_norms(reference, x_scale);
    inverse_norms(degraded, y_scale);
    for (size_t frame = 0; frame < SEGMENT; frame++)
        for (size_t k = 0; k < LANES; k++)
            y[frame][k] = hfv_minf(degraded[frame][k] * y_scale[k],
                                   clip_ratio * reference[frame][k] * x_scale[k]);
    standardise_bands(reference, x);
    standardise_bands(y, y);
    for (size_t frame = 0; frame < SEGMENT; frame++)
        for (size_t k = 0; k < LANES; k++) correlation[k] += x[frame][k] * y[frame][k];
    double sum = 0;
    for (size_t k = 0; k < BANDS; k++) sum += correlation[k];
    return sum / BANDS;
}

static double spectral_correlation(const band_row x, const band_row y) {
    double sum_x = 0, sum_y = 0, xx = 0, yy = 0, xy = 0;
    for (size_t k = 0; k < BANDS; k++) {
        sum_x += x[k];
        sum_y += y[k];
        xx += (double)x[k] * x[k];
        yy += (double)y[k] * y[k];
        xy += (double)x[k] * y[k];
    }
    const double spread = (xx - sum_x * sum_x / BANDS) * (yy - sum_y * sum_y / BANDS);
    return spread > 0 ? (xy - sum_x * sum_y / BANDS) / sqrt(spread) : 0;
}

static double segment_estoi(band_row *reference, band_row *degraded) {
    band_row x[SEGMENT], y[SEGMENT];
    standardise_bands(reference, x);
    standardise_bands(degraded, y);
    double sum = 0;
    for (size_t frame = 0; frame < SEGMENT; frame++)
        sum += spectral_correlation(x[frame], y[frame]);
    return sum / SEGMENT;
}

static double mean_over_segments(scorer *s, double (*measure)(band_row *, band_row *)) {
    const size_t segments = s->speech_frames - SEGMENT + 1;
    double sum = 0;
    for (size_t first = 0; first < segments; first++)
        sum += measure(s->reference_bands + first, s->degraded_bands + first);
    return sum / (double)segments;
}

static size_t envelope_length(const track *t) {
    return (t->count + FRAME) / SAMPLES_PER_MS;
}

/* Transforms the compressed, mean-free envelope, which has one value a millisecond. */
static void transform_envelope(const scorer *s, const track *t, hfv_fft *fft) {
    const size_t length = envelope_length(t);
    double mean = 0;
    memset(fft->real, 0, fft->size * sizeof *fft->real);
    for (size_t i = 0; i < t->count; i++) {
        const size_t ms = (i + SAMPLES_PER_MS - 1) / SAMPLES_PER_MS;
        float *sum = fft->real + ms;
        for (size_t tap = ms * SAMPLES_PER_MS - i; tap < FRAME; tap += SAMPLES_PER_MS)
            *sum++ += s->window[tap] * fabsf(t->samples[i]);
    }
    for (size_t ms = 0; ms < length; ms++) mean += fft->real[ms] = sqrtf(fft->real[ms]);
    for (size_t ms = 0; ms < length; ms++) fft->real[ms] -= (float)(mean / (double)length);
    hfv_fft_run(fft);
}

static double stoi_at(scorer *s, int delay_ms) {
    measure_bands(s, &s->degraded, delay_ms, s->degraded_bands);
    return mean_over_segments(s, segment_stoi);
}

/* Gives the lag of the highest peak, and takes that peak away. */
static int take_peak(const hfv_fft *correlation, int latest_ms) {
    const int size = (int)correlation->size;
    float *values = correlation->real;
    int best = 0;
    for (int lag = -MAX_DELAY_MS; lag <= latest_ms; lag++)
        if (values[hfv_wrap(lag, size)] > values[hfv_wrap(best, size)]) best = lag;
    for (int lag = best - PEAK_MS; lag <= best + PEAK_MS; lag++) values[hfv_wrap(lag, size)] = 0;
    return best;
}

/* In a longer recording, the step from silence to noise may outdo the speech. So there the score
 * chooses among the highest peaks. */
static int choose_delay_ms(scorer *s, const hfv_fft *correlation, int longer_ms) {
    if (longer_ms + SPARE_MS <= MAX_DELAY_MS) return take_peak(correlation, MAX_DELAY_MS);
    int best_ms = 0;
    double best = -INFINITY;
    for (int peak = 0; peak < PEAKS; peak++) {
        const int delay_ms = take_peak(correlation, longer_ms + SPARE_MS);
        const double stoi = stoi_at(s, delay_ms);
        if (stoi > best) best = stoi, best_ms = delay_ms;
    }
    return best_ms;
}

static bool find_envelope_delay(scorer *s, int *delay_ms) {
    const size_t reference_ms = envelope_length(&s->reference);
    const size_t degraded_ms = envelope_length(&s->degraded);
    size_t size = 1;
    while (size < 2 * MAX_DELAY_MS + (reference_ms > degraded_ms ? reference_ms : degraded_ms))
        size *= 2;
    hfv_fft *forward = hfv_fft_create(size, HFV_FFT_REAL_FORWARD);
    hfv_fft *inverse = hfv_fft_create(size, HFV_FFT_REAL_INVERSE);
    const bool made = forward && inverse;
    if (made) {
        transform_envelope(s, &s->reference, forward);
        for (size_t bin = 0; bin <= size / 2; bin++) inverse->in[bin] = conjf(forward->out[bin]);
        transform_envelope(s, &s->degraded, forward);
        for (size_t bin = 0; bin <= size / 2; bin++) inverse->in[bin] *= forward->out[bin];
        hfv_fft_run(inverse);
        *delay_ms = choose_delay_ms(s, inverse, (int)degraded_ms - (int)reference_ms);
    }
    hfv_fft_destroy(forward);
    hfv_fft_destroy(inverse);
    return made;
}

/* A vocoder reshapes the envelope, so the best score may lie some way from its delay. */
static void refine_delay(scorer *s, int *delay_ms, double *stoi) {
    *stoi = stoi_at(s, *delay_ms);
    for (int step_ms = 8, steps = 3; step_ms > 0; step_ms /= 2, steps = 1) {
        const int center_ms = *delay_ms;
        for (int step = -steps; step <= steps; step++) {
            const double trial = step == 0 ? *stoi : stoi_at(s, center_ms + step * step_ms);
            if (trial <= *stoi) continue;
            *stoi = trial;
            *delay_ms = center_ms + step * step_ms;
        }
    }
}

static hfv_status score_tracks(scorer *s, hfv_stoi_score *score) {
    const size_t frames = s->reference.count / HOP + 1;
    s->fft = hfv_fft_create(FFT_SIZE, HFV_FFT_REAL_FORWARD);
    s->speech_starts = calloc(frames, sizeof *s->speech_starts);
    s->joined = calloc((frames + 1) * HOP, sizeof *s->joined);
    s->reference_bands = calloc(frames, sizeof(band_row));
    s->degraded_bands = calloc(frames, sizeof(band_row));
    if (!s->fft || !s->speech_starts || !s->joined || !s->reference_bands || !s->degraded_bands)
        return HFV_ERR_MEMORY;

    find_speech(s);
    if (s->speech_frames < SEGMENT) return HFV_ERR_ARGUMENT;
    const double reference_energy = measure_bands(s, &s->reference, 0, s->reference_bands);
    int delay_ms;
    if (!find_envelope_delay(s, &delay_ms)) return HFV_ERR_MEMORY;
    refine_delay(s, &delay_ms, &score->stoi);
    const double energy = measure_bands(s, &s->degraded, delay_ms, s->degraded_bands);
    score->estoi = mean_over_segments(s, segment_estoi);
    score->delay_ms = delay_ms;
    score->level_db = hfv_power_to_db(energy / reference_energy);
    return HFV_OK;
}

hfv_status hfv_stoi(hfv_clip reference, hfv_clip degraded, hfv_stoi_score *score) {
    scorer s = {0};
    for (size_t i = 0; i < FRAME; i++) s.window[i] = hfv_hann(i + 1, FRAME + 1);
    for (int band = 0; band <= BANDS; band++)
        s.band_edges[band] =
            (size_t)lround(first_band_hz * exp2((band - 0.5) / 3) * FFT_SIZE / HFV_STOI_RATE_HZ);

    *score = (hfv_stoi_score){0};
    hfv_status status = resample(reference, &s.reference);
    if (status == HFV_OK) status = resample(degraded, &s.degraded);
    if (status == HFV_OK) status = score_tracks(&s, score);
    free(s.reference.samples);
    free(s.degraded.samples);
    hfv_fft_destroy(s.fft);
    free(s.speech_starts);
    free(s.joined);
    free(s.reference_bands);
    free(s.degraded_bands);
    return status;
}
