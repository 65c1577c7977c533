/* The Kalman filter against pilots whose channel and noise are known. */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "modem/ofdm/channel_estimator.h"

#include <criterion/criterion.h>

enum { SYMBOLS = 500, SETTLED = 250 };

typedef struct {
    double noise;
    double delays[2], doppler_hz[2]; /* Of two paths of equal power; delays are in samples. */
    double creep;                    /* Samples a symbol. */
} known_channel;

typedef struct {
    double error[2], claimed_error, radians, creep, presence, noise, delay;
} outcome;

static float complex truth(const known_channel *known, int symbol, int tone) {
    float complex sum = 0;
    for (int path = 0; path < 2; path++)
        sum += hfv_phasor(known->doppler_hz[path] * symbol * HFV_OFDM_SYMBOL_S + path / 4.0 -
                          (known->delays[path] + known->creep * symbol) *
                              (tone - HFV_OFDM_MIDDLE_TONE) / HFV_OFDM_FFT);
    return sum / sqrtf(2);
}

static outcome follow(known_channel known, float gain_at_end) {
    static hfv_channel_estimator estimator;
    hfv_channel_estimator_start(&estimator, 0.5f);
    hfv_random random = hfv_random_start(1, 0);
    outcome mean = {0};
    for (int symbol = 0; symbol < SYMBOLS; symbol++) {
        const float gain = symbol < SETTLED ? 1 : gain_at_end;
        float complex seen[HFV_OFDM_PILOTS];
        for (int pilot = 0; pilot < HFV_OFDM_PILOTS; pilot++) {
            float noise[2];
            hfv_random_gaussians(&random, noise, 2);
            seen[pilot] = gain * truth(&known, symbol, hfv_ofdm_pilot_tone(pilot)) +
                          hfv_complex(noise[0], noise[1]) * sqrtf((float)known.noise / 2) /
                              HFV_OFDM_AMPLITUDE;
        }
        const hfv_pilot_reading reading = hfv_channel_estimator_update(
            &estimator, seen, gain * HFV_OFDM_MEAN_POWER + (float)known.noise, gain > 0);
        const double share = symbol < SETTLED ? 0 : 1.0 / (SYMBOLS - SETTLED);
        for (int lag = 1; lag >= 0; lag--) {
            hfv_channel_estimate estimate;
            hfv_channel_estimator_read(&estimator, lag, &estimate);
            for (int tone = 0; tone < HFV_OFDM_TONES; tone++)
                mean.error[lag] +=
                    share / HFV_OFDM_TONES *
                    hfv_power(estimate.response[tone] - truth(&known, symbol - lag, tone));
            mean.claimed_error += lag ? 0 : share * estimate.error;
        }
        mean.radians += share * reading.radians;
        mean.creep += share * reading.delay;
        mean.presence += share * reading.log_ratio;
        mean.noise += share * estimator.noise;
    }
    mean.delay = hfv_channel_estimator_delay(&estimator);
    return mean;
}

Test(ofdm_channel, a_steady_path_is_known_14_db_better_than_one_pilot_shows_it) {
    const outcome mean = follow((known_channel){.noise = 2, .delays = {2, 2}}, 1);
    cr_expect_lt(mean.error[0], 0.1);
    cr_expect_float_eq(mean.noise, 2, 0.15);
    cr_expect_float_eq(mean.delay, 2, 0.5);
    cr_expect_gt(mean.presence, 1.5);
}

Test(ofdm_channel, two_moving_paths_are_followed_and_known_better_a_symbol_later) {
    const outcome mean = follow((known_channel){0.1, {-3.5, 3.7}, {0.7, -0.7}, 0}, 1);
    cr_expect_lt(mean.error[0], 0.04);
    cr_expect_lt(mean.error[1], 0.8 * mean.error[0]);
    cr_expect_float_eq(hfv_power_to_db(mean.claimed_error / mean.error[0]), 0, 3);
    cr_expect_float_eq(mean.noise, 0.1, 0.015);
    cr_expect_float_eq(mean.delay, 0.1, 0.7);
}

Test(ofdm_channel, errors_of_tuning_and_of_the_clock_are_measured_apart) {
    const outcome tuned = follow((known_channel){0.01, {0, 0}, {0.5, 0.5}, 0}, 1);
    cr_expect_float_eq(tuned.radians, HFV_TAU * 0.5 * HFV_OFDM_SYMBOL_S, 0.015);
    cr_expect_float_eq(tuned.creep, 0, 0.003);
    const outcome clocked = follow((known_channel){0.01, {-7, -7}, {0, 0}, 0.02}, 1);
    cr_expect_float_eq(clocked.creep, 0.02, 0.005);
    cr_expect_float_eq(clocked.radians, 0, 0.005);
}

Test(ofdm_channel, a_signal_that_has_gone_counts_against_its_presence) {
    cr_expect_lt(follow((known_channel){0.5, {-3.5, 3.7}, {0.7, -0.7}, 0}, 0).presence, -0.2);
}
