#include "channel/noise.h"

#include "dsp/maths.h"

/* Crashes are a Poisson process. */
static double samples_to_next_crash(hfv_noise *noise) {
    return -log1p(-hfv_random_uniform(&noise->times)) * noise->samples_per_crash;
}

hfv_noise hfv_noise_start(const hfv_channel_config *config) {
    /* Audio spreads one float's power over half the rate, and IQ two floats' over all of it. */
    const double scale =
        hfv_db_to_power(config->signal_dbfs) * config->rate_hz / 2 / HFV_NOISE_BANDWIDTH_HZ;
    const double quiet_power = scale * hfv_db_to_power(-config->snr_db);
    hfv_noise noise = {.values = hfv_random_start(config->seed, HFV_STREAM_NOISE),
                       .times = hfv_random_start(config->seed, HFV_STREAM_CRASH_TIMES),
                       .floats_per_sample = config->iq ? 2 : 1,
                       .quiet_rms = sqrt(quiet_power),
                       .next_crash = INFINITY};
    if (config->crashes_per_s > 0) {
        noise.crash_rms = sqrt(quiet_power + scale * hfv_db_to_power(config->crash_db));
        noise.crash_samples = config->crash_ms * config->rate_hz / 1000;
        noise.samples_per_crash = config->rate_hz / config->crashes_per_s;
        noise.next_crash = samples_to_next_crash(&noise);
    }
    return noise;
}

/* How many of the next `count` samples are alike: all within a crash, or all outside one. */
static size_t steady_run(hfv_noise *noise, size_t count) {
    while (noise->now >= noise->next_crash) {
        noise->crash_end = noise->next_crash + noise->crash_samples;
        noise->next_crash += samples_to_next_crash(noise);
    }
    const double change = noise->now < noise->crash_end ? fmin(noise->crash_end, noise->next_crash)
                                                        : noise->next_crash;
    return (size_t)fmin((double)count, ceil(change - noise->now));
}

void hfv_noise_add(hfv_noise *noise, float *samples, size_t count) {
    enum { MAX_RUN = 256 };
    if (noise->quiet_rms == 0 && noise->crash_rms == 0) return;
    while (count > 0) {
        const size_t run = steady_run(noise, hfv_min_size(count, MAX_RUN));
        const size_t floats = run * noise->floats_per_sample;
        const double rms = noise->now < noise->crash_end ? noise->crash_rms : noise->quiet_rms;
        float values[2 * MAX_RUN];
        hfv_random_gaussians(&noise->values, values, floats);
        for (size_t i = 0; i < floats; i++) samples[i] += (float)rms * values[i];
        samples += floats;
        count -= run;
        noise->now += (double)run;
    }
}
