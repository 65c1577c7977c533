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

void hfv_noise_add(hfv_noise *noise, float *samples, size_t count) {
    if (noise->quiet_rms == 0 && noise->crash_rms == 0) return;
    for (size_t i = 0; i < count; i++) {
        while (noise->now >= noise->next_crash) {
            noise->crash_end = noise->next_crash + noise->crash_samples;
            noise->next_crash += samples_to_next_crash(noise);
        }
        const double rms = noise->now < noise->crash_end ? noise->crash_rms : noise->quiet_rms;
        for (size_t part = 0; part < noise->floats_per_sample; part++)
            *samples++ += (float)(rms * hfv_random_gaussian(&noise->values));
        noise->now += 1;
    }
}
