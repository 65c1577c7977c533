#include "channel/predict.h"

#include "channel/noise.h"
#include "dsp/maths.h"

/* What is passed with a chance of about 10^-10, in units of the RMS. */
static const double gaussian_peak = 6.5, rayleigh_peak = 4.8;
static const double filter_overshoot = 1.5; /* A filter or a resampler regrows clipped peaks. */

double hfv_tone_amplitude(double dbfs, bool iq) {
    return hfv_db_to_amplitude(dbfs) * (iq ? 1 : sqrt(2));
}

double hfv_path_amplitude(const hfv_channel_config *config, size_t path) {
    double total = 0;
    for (size_t i = 0; i < config->path_count; i++)
        total += hfv_db_to_power(config->paths[i].gain_db - config->paths[path].gain_db);
    return total > 0 ? 1 / sqrt(total) : 1;
}

double hfv_channel_output_time_s(const hfv_channel_config *config, double input_s) {
    const double time_s = input_s / (1 + config->clock_ppm * 1e-6);
    if (config->drop_every_s == 0 || time_s < config->drop_every_s) return time_s;
    const double drops = floor(time_s / config->drop_every_s), drop_s = config->drop_ms / 1000;
    return time_s - (drops - 1) * drop_s - fmin(drop_s, time_s - drops * config->drop_every_s);
}

static double peak_path_gain(const hfv_channel_config *config) {
    double steady = config->path_count == 0, fading_power = 0;
    for (size_t i = 0; i < config->path_count; i++) {
        const double amplitude = hfv_path_amplitude(config, i);
        if (config->paths[i].spread_hz == 0)
            steady += amplitude;
        else
            fading_power += amplitude * amplitude;
    }
    return steady + rayleigh_peak * sqrt(fading_power);
}

double hfv_channel_output_peak(const hfv_channel_config *config, double peak_dbfs) {
    const hfv_noise noise = hfv_noise_start(config);
    const bool filtered = isfinite(config->passband_low_hz) || isfinite(config->passband_high_hz) ||
                          isfinite(config->clip_dbfs) || config->clock_ppm != 0;
    return hfv_tone_amplitude(peak_dbfs, config->iq) * peak_path_gain(config) *
               (filtered ? filter_overshoot : 1) +
           hfv_tone_amplitude(config->signal_dbfs + config->carrier_db, config->iq) +
           gaussian_peak * fmax(noise.quiet_rms, noise.crash_rms);
}
