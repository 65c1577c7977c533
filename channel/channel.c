#include <hfvoice/channel.h>

#include "channel/delay_line.h"
#include "channel/fading.h"
#include "channel/noise.h"
#include "channel/predict.h"
#include "dsp/config.h"
#include "dsp/maths.h"
#include "dsp/resampler.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK = HFV_CHANNEL_BLOCK };
/* The wrong sideband, tuned so that STANAG 4197's 39 tones land on one another. */
static const double mirror_hz = 3487.5;
static const double longest_s = 1e6;

struct hfv_channel {
    hfv_channel_config config;
    size_t floats_per_sample;
    hfv_resampler *clock;
    hfv_delay_line *clipper; /* NULL unless it clips. */
    hfv_delay_line *paths;
    hfv_fading fading[HFV_MAX_PATHS];
    float path_amplitudes[HFV_MAX_PATHS];
    hfv_noise noise;
    uint64_t now; /* In samples, before any are dropped. */
};

static const hfv_channel_config defaults = {.size = sizeof defaults,
                                            .rate_hz = 8000,
                                            .seed = 1,
                                            .signal_dbfs = -15,
                                            .snr_db = INFINITY,
                                            .clip_dbfs = INFINITY,
                                            .passband_low_hz = -INFINITY,
                                            .passband_high_hz = INFINITY,
                                            .crash_ms = 5,
                                            .crash_db = 23,
                                            .carrier_hz = 1500,
                                            .carrier_db = -INFINITY,
                                            .swing_period_s = 10,
                                            .drop_ms = 20};

void hfv_channel_config_init(hfv_channel_config *config, size_t size) {
    hfv_config_fill(config, size, &defaults, sizeof defaults);
}

static double now_s(const hfv_channel *channel) {
    return (double)channel->now / channel->config.rate_hz;
}

static double complex exact_phasor(double turns) {
    return cexp(I * HFV_TAU * (turns - floor(turns)));
}

/* Moves a block up by `hz` and a drift. Each block takes its phase afresh from the time. */
static void shift(const hfv_channel *channel, double hz, double drift_hz_per_s,
                  float complex *block, size_t count) {
    if (hz == 0 && drift_hz_per_s == 0) return;
    const double t = now_s(channel), dt = 1 / channel->config.rate_hz;
    double complex phasor = exact_phasor((hz + drift_hz_per_s * t / 2) * t);
    double complex step = exact_phasor((hz + drift_hz_per_s * (t + dt / 2)) * dt);
    const double complex step_change = exact_phasor(drift_hz_per_s * dt * dt);
    for (size_t i = 0; i < count; i++) {
        block[i] *= (float complex)phasor;
        phasor *= step;
        step *= step_change;
    }
}

static void to_floats(const hfv_channel *channel, const float complex *block, size_t count,
                      float *samples) {
    if (channel->config.iq)
        memcpy(samples, block, count * sizeof *block);
    else
        for (size_t i = 0; i < count; i++) samples[i] = crealf(block[i]);
}

HFV_VECTORISED static void add_paths(hfv_channel *channel, const float complex *const *copies,
                                     size_t count, float complex *sum) {
    for (size_t path = 0; path < channel->config.path_count; path++) {
        float complex gains[BLOCK];
        hfv_fading_next(&channel->fading[path], gains, count);
        shift(channel, channel->config.paths[path].shift_hz, 0, gains, count);
        for (size_t i = 0; i < count; i++)
            sum[i] += channel->path_amplitudes[path] * gains[i] * copies[path][i];
    }
}

static void mistune(const hfv_channel *channel, float complex *block, size_t count) {
    const hfv_channel_config *config = &channel->config;
    double offset_hz = config->offset_hz;
    if (config->inverted) {
        for (size_t i = 0; i < count; i++) block[i] = conjf(block[i]);
        if (!config->iq) offset_hz += mirror_hz;
    }
    shift(channel, offset_hz, config->drift_hz_per_s, block, count);
}

static void add_carrier(const hfv_channel *channel, float complex *block, size_t count) {
    const hfv_channel_config *config = &channel->config;
    if (config->carrier_db == -INFINITY) return;
    const double amplitude =
        hfv_tone_amplitude(config->signal_dbfs + config->carrier_db, config->iq);
    float complex carrier[BLOCK];
    for (size_t i = 0; i < count; i++) carrier[i] = (float)amplitude;
    shift(channel, config->carrier_hz, 0, carrier, count);
    for (size_t i = 0; i < count; i++) block[i] += carrier[i];
}

static void add_interference(const hfv_channel *channel, float *samples, size_t count) {
    if (!channel->config.read_interference) return;
    float interference[2 * BLOCK] = {0};
    channel->config.read_interference(channel->config.interference_user, interference, count);
    for (size_t i = 0; i < count * channel->floats_per_sample; i++)
        samples[i] += hfv_safe_sample(interference[i]);
}

static double gain_at(const hfv_channel_config *config, uint64_t sample) {
    const double turns = (double)sample / config->rate_hz / config->swing_period_s;
    return hfv_db_to_amplitude(config->gain_db - config->swing_db * (1 - cos(HFV_TAU * turns)) / 2);
}

static void apply_gain(const hfv_channel *channel, float *samples, size_t count) {
    double gain = gain_at(&channel->config, channel->now);
    if (channel->config.swing_db == 0) {
        for (size_t i = 0; i < count * channel->floats_per_sample; i++) samples[i] *= (float)gain;
        return;
    }
    const double step =
        pow(gain_at(&channel->config, channel->now + count) / gain, 1 / (double)count);
    for (size_t i = 0; i < count; i++) {
        for (size_t part = 0; part < channel->floats_per_sample; part++) *samples++ *= (float)gain;
        gain *= step;
    }
}

/* Closes up the samples that are not dropped, and gives their count. */
static size_t drop_samples(const hfv_channel *channel, float *samples, size_t count) {
    const hfv_channel_config *config = &channel->config;
    if (config->drop_every_s == 0) return count;
    const double interval = config->drop_every_s * config->rate_hz;
    const double length = config->drop_ms * config->rate_hz / 1000;
    const size_t floats = channel->floats_per_sample;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const double middle = (double)(channel->now + i) + 0.5;
        if (middle >= interval && fmod(middle, interval) < length) continue;
        for (size_t part = 0; part < floats; part++)
            samples[kept * floats + part] = samples[i * floats + part];
        kept++;
    }
    return kept;
}

static void propagate(void *user, const float complex *const *copies, size_t count) {
    hfv_channel *channel = user;
    float complex block[BLOCK] = {0};
    float samples[2 * BLOCK] = {0};
    add_paths(channel, copies, count, block);
    mistune(channel, block, count);
    add_carrier(channel, block, count);
    to_floats(channel, block, count, samples);
    hfv_noise_add(&channel->noise, samples, count);
    add_interference(channel, samples, count);
    apply_gain(channel, samples, count);
    const size_t kept = drop_samples(channel, samples, count);
    channel->now += count;
    if (kept) channel->config.on_samples(channel->config.user, samples, kept);
}

/* An overdriven amplifier limits the envelope and keeps the phase. */
static void clip(void *user, const float complex *const *copies, size_t count) {
    hfv_channel *channel = user;
    const float limit = (float)hfv_tone_amplitude(channel->config.clip_dbfs, channel->config.iq);
    float complex block[BLOCK];
    float samples[2 * BLOCK];
    for (size_t i = 0; i < count; i++)
        block[i] = copies[0][i] * (limit / hfv_maxf(sqrtf(hfv_power(copies[0][i])), limit));
    to_floats(channel, block, count, samples);
    hfv_delay_line_push(channel->paths, samples, count);
}

static void take_clocked(void *user, const float *samples, size_t count) {
    hfv_channel *channel = user;
    hfv_delay_line_push(channel->clipper ? channel->clipper : channel->paths, samples, count);
}

/* NaN fails. */
static bool within(double value, double low, double high) {
    return value >= low && value <= high;
}

static bool paths_are_valid(const hfv_channel_config *config) {
    if (config->path_count > HFV_MAX_PATHS) return false;
    for (size_t i = 0; i < config->path_count; i++) {
        const hfv_channel_path *path = &config->paths[i];
        if (!within(path->delay_ms, 0, HFV_MAX_PATH_DELAY_MS) ||
            !within(path->gain_db, -HFV_MAX_CHANNEL_DB, HFV_MAX_CHANNEL_DB) ||
            !within(fabs(path->shift_hz), 0, config->rate_hz / 2) ||
            !within(path->spread_hz, 0, HFV_MAX_SPREAD_HZ))
            return false;
    }
    return true;
}

static bool is_valid(const hfv_channel_config *c) {
    const double most_db = HFV_MAX_CHANNEL_DB, nyquist_hz = c->rate_hz / 2;
    const bool levels = within(fabs(c->signal_dbfs), 0, most_db) && c->snr_db >= -most_db &&
                        c->clip_dbfs >= -most_db && c->crash_db <= most_db &&
                        c->carrier_db <= most_db && within(c->swing_db, 0, most_db) &&
                        within(fabs(c->gain_db), 0, 2 * most_db);
    const bool frequencies =
        fabs(c->offset_hz) <= nyquist_hz && fabs(c->drift_hz_per_s) <= nyquist_hz &&
        (c->carrier_db == -INFINITY || fabs(c->carrier_hz) <= nyquist_hz) &&
        fabs(c->clock_ppm) <= HFV_MAX_CLOCK_PPM && c->passband_low_hz < c->passband_high_hz;
    const bool times = within(c->crashes_per_s, 0, HFV_MAX_CRASHES_PER_S) &&
                       within(c->crash_ms, 0, longest_s) && c->swing_period_s >= 1 / c->rate_hz &&
                       c->drop_ms >= 0 &&
                       (c->drop_every_s == 0 ||
                        (c->drop_every_s > c->drop_ms / 1000 && c->drop_every_s <= longest_s));
    return c->on_samples && within(c->rate_hz, HFV_MIN_RATE_HZ, HFV_MAX_RATE_HZ) && levels &&
           frequencies && times && paths_are_valid(c);
}

static bool make_stages(hfv_channel *channel) {
    const hfv_channel_config *config = &channel->config;
    hfv_delay_line_config paths = {.rate_hz = config->rate_hz,
                                   .iq = config->iq,
                                   .low_hz = config->passband_low_hz,
                                   .high_hz = config->passband_high_hz,
                                   .copy_count = config->path_count,
                                   .on_copies = propagate,
                                   .user = channel};
    for (size_t i = 0; i < config->path_count; i++) {
        paths.delays_ms[i] = config->paths[i].delay_ms;
        channel->path_amplitudes[i] = (float)hfv_path_amplitude(config, i);
        hfv_fading_start(&channel->fading[i], hfv_random_start(config->seed, HFV_STREAM_PATHS + i),
                         config->paths[i].spread_hz, config->rate_hz);
    }
    channel->paths = hfv_delay_line_create(&paths);
    if (isfinite(config->clip_dbfs)) {
        channel->clipper = hfv_analytic_filter_create(config->rate_hz, config->iq, clip, channel);
        if (!channel->clipper) return false;
    }
    const hfv_resampler_config clock = {.in_rate_hz =
                                            config->rate_hz * (1 + config->clock_ppm * 1e-6),
                                        .out_rate_hz = config->rate_hz,
                                        .iq = config->iq,
                                        .live = config->live,
                                        .on_samples = take_clocked,
                                        .user = channel};
    return channel->paths && hfv_resampler_create(&clock, &channel->clock) == HFV_OK;
}

hfv_status hfv_channel_create(const hfv_channel_config *config, hfv_channel **out) {
    if (!out) return HFV_ERR_ARGUMENT;
    *out = NULL;
    hfv_channel_config full = defaults;
    if (!hfv_config_overlay(&full, sizeof full, config) || !is_valid(&full))
        return HFV_ERR_ARGUMENT;
    if (full.path_count == 0) full.paths[full.path_count++] = (hfv_channel_path){0};

    hfv_channel *channel = calloc(1, sizeof *channel);
    if (!channel) return HFV_ERR_MEMORY;
    channel->config = full;
    channel->floats_per_sample = full.iq ? 2 : 1;
    channel->noise = hfv_noise_start(&full);
    if (!make_stages(channel)) {
        hfv_channel_destroy(channel);
        return HFV_ERR_MEMORY;
    }
    *out = channel;
    return HFV_OK;
}

void hfv_channel_push(hfv_channel *channel, const float *samples, size_t count) {
    while (count > 0) {
        const size_t taken = hfv_min_size(count, BLOCK);
        float safe[2 * BLOCK];
        for (size_t i = 0; i < taken * channel->floats_per_sample; i++)
            safe[i] = hfv_safe_sample(*samples++);
        hfv_resampler_push(channel->clock, safe, taken);
        count -= taken;
    }
}

void hfv_channel_finish(hfv_channel *channel) {
    hfv_resampler_finish(channel->clock);
    if (channel->clipper) hfv_delay_line_finish(channel->clipper);
    hfv_delay_line_finish(channel->paths);
}

void hfv_channel_destroy(hfv_channel *channel) {
    if (!channel) return;
    hfv_resampler_destroy(channel->clock);
    hfv_delay_line_destroy(channel->clipper);
    hfv_delay_line_destroy(channel->paths);
    free(channel);
}
