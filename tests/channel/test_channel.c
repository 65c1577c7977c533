/* Every test measures the channel from outside, through the samples alone. */
#include <hfvoice/channel.h>

#include "channel/meter.h"
#include "channel/predict.h"
#include "dsp/maths.h"
#include "dsp/random.h"
#include "tests/support/samples.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

TestSuite(channel, .timeout = 60);

enum { RATE = 8000 };

static hfv_channel_config settings(double rate_hz, bool iq) {
    hfv_channel_config config;
    hfv_channel_config_init(&config, sizeof config);
    config.rate_hz = rate_hz;
    config.iq = iq;
    config.signal_dbfs = iq ? 0 : hfv_power_to_db(0.5);
    config.on_samples = iq ? test_keep_iq : test_keep_samples;
    return config;
}

static test_samples tone(const hfv_channel_config *config, double hz, double seconds) {
    test_samples made = {0};
    for (long i = 0; i < lround(seconds * config->rate_hz); i++) {
        const float complex z = hfv_phasor(hz * (double)i / config->rate_hz);
        test_keep_samples(&made, (float[]){crealf(z), cimagf(z)}, config->iq ? 2 : 1);
    }
    return made;
}

/* Frees the input. */
static test_samples pass_in_cuts(hfv_channel_config config, test_samples in, size_t cut) {
    const size_t floats = config.iq ? 2 : 1, count = in.count / floats;
    test_samples out = {0};
    hfv_channel *channel;
    config.user = &out;
    cr_assert_eq(hfv_channel_create(&config, &channel), HFV_OK);
    for (size_t at = 0; at < count; at += cut)
        hfv_channel_push(channel, in.data + at * floats, hfv_min_size(cut, count - at));
    hfv_channel_finish(channel);
    hfv_channel_destroy(channel);
    free(in.data);
    return out;
}

static test_samples pass_tone(hfv_channel_config config, double hz, double seconds) {
    return pass_in_cuts(config, tone(&config, hz, seconds), 4096);
}

static float complex pair(const test_samples *iq, size_t i) {
    return hfv_complex(iq->data[2 * i], iq->data[2 * i + 1]);
}

/* The complex amplitude of a tone in audio at RATE. */
static double complex amplitude_at(const test_samples *audio, double hz, double from_s,
                                   double to_s) {
    double complex sum = 0;
    for (long i = lround(from_s * RATE); i < lround(to_s * RATE); i++)
        sum += audio->data[i] * hfv_phasor(-hz * (double)i / RATE);
    return 2 * sum / ((to_s - from_s) * RATE);
}

/* How far audio lies from a unit tone that starts at `hz` and drifts, away from its ends. */
static double error_db(test_samples audio, double hz, double drift_hz_per_s) {
    const size_t margin = RATE / 10;
    double sum = 0;
    for (size_t i = margin; i < audio.count - margin; i++) {
        const double t = (double)i / RATE;
        sum += pow(audio.data[i] - cos(HFV_TAU * (hz + drift_hz_per_s * t / 2) * t), 2);
    }
    free(audio.data);
    return hfv_power_to_db(2 * sum / (double)(audio.count - 2 * margin));
}

Test(channel, changes_nothing_by_default) {
    const test_samples out = pass_tone(settings(RATE, false), 50, 1.001);
    cr_expect_eq(out.count, 8008);
    cr_expect_lt(error_db(out, 50, 0), -110);
}

Test(channel, snr_is_right_within_a_tenth_of_a_db_as_audio_and_iq_at_any_rate) {
    for (int trial = 0; trial < 4; trial++) {
        hfv_channel_config config = settings(trial / 2 ? 48000 : RATE, trial % 2);
        config.snr_db = 7;
        const double seconds = 100000 / config.rate_hz;
        const test_samples in = tone(&config, 1000, seconds),
                           out = pass_tone(config, 1000, seconds);
        double signal = 0, noise = 0;
        for (size_t i = 0; i < in.count; i++) {
            signal += pow(in.data[i], 2);
            noise += pow(out.data[i] - in.data[i], 2);
        }
        const double band_hz = config.iq ? config.rate_hz : config.rate_hz / 2;
        cr_expect_float_eq(hfv_power_to_db(signal / (noise * 3000 / band_hz)), 7, 0.1);
        free(in.data);
        free(out.data);
    }
}

Test(channel, a_path_has_its_shift_and_spread_and_fades_as_rayleigh_says) {
    hfv_channel_config config = settings(6000, true);
    config.path_count = 1;
    config.paths[0] = (hfv_channel_path){.gain_db = -20, .shift_hz = 7, .spread_hz = 30};
    const test_samples out = pass_tone(config, 0, 200);
    const size_t count = out.count / 2, lag = 60;
    double power = 0, below_10_db = 0, below_20_db = 0;
    double complex correlation = 0;
    for (size_t i = lag; i < count; i++) {
        const float now = hfv_power(pair(&out, i));
        power += now / (double)count;
        below_10_db += (now < 0.1) / (double)count;
        below_20_db += (now < 0.01) / (double)count;
        correlation += pair(&out, i) * conjf(pair(&out, i - lag)) / (double)count;
    }
    /* A Gaussian spectrum of deviation d has the autocorrelation exp(-2 (pi d t)^2). */
    const double lag_s = (double)lag / config.rate_hz;
    const double deviation_hz = sqrt(-log(cabs(correlation) / power) / 2) / (HFV_PI * lag_s);
    cr_expect_float_eq(2 * deviation_hz, 30, 30 * 0.03);
    cr_expect_float_eq(carg(correlation) / (HFV_TAU * lag_s), 7, 0.5);
    cr_expect_float_eq(power, 1, 0.04);
    cr_expect_float_eq(below_10_db, 1 - exp(-0.1), 0.006);
    cr_expect_float_eq(below_20_db, 1 - exp(-0.01), 0.001);
    free(out.data);
}

Test(channel, a_profile_gives_two_equal_independent_paths_at_its_delay) {
    enum { PERIOD = 100, PULSES = 4000, DELAY = 7 * RATE / 1000 };
    hfv_channel_config config = settings(RATE, true);
    cr_assert_eq(hfv_channel_set_profile(&config, "high-disturbed"), HFV_OK);
    test_samples in = {0};
    for (int i = 0; i < PERIOD * PULSES; i++)
        test_keep_iq(&in, (float[]){(float)(i % PERIOD == 0), 0}, 1);
    const test_samples out = pass_in_cuts(config, in, 4096);
    double power[PERIOD] = {0};
    double complex correlation = 0;
    for (size_t i = 0; i < out.count / 2; i++) {
        power[i % PERIOD] += hfv_power(pair(&out, i)) / PULSES;
        if (i % PERIOD == 0) correlation += pair(&out, i) * conjf(pair(&out, i + DELAY)) / PULSES;
    }
    for (int delay = 0; delay < PERIOD; delay++) {
        const bool is_path = delay == 0 || delay == DELAY;
        cr_expect_float_eq(power[delay], is_path ? 0.5 : 0, is_path ? 0.04 : 1e-9, "%d", delay);
    }
    cr_expect_lt(cabs(correlation), 0.04);
    free(out.data);
}

Test(channel, a_delay_need_not_be_a_whole_sample) {
    hfv_channel_config config = settings(RATE, false);
    config.path_count = 1;
    config.paths[0].delay_ms = 1.07;
    const test_samples out = pass_tone(config, 3000, 1);
    cr_expect_lt(cabs(amplitude_at(&out, 3000, 0.1, 0.9) - hfv_phasor(-3 * 1.07)), 1e-3);
    free(out.data);
}

Test(channel, a_seed_gives_the_same_fading_at_any_rate_and_snr) {
    hfv_channel_config slow = settings(RATE, false), fast = settings(6 * RATE, true);
    hfv_channel_set_profile(&slow, "poor");
    hfv_channel_set_profile(&fast, "poor");
    fast.snr_db = 80;
    const test_samples audio = pass_tone(slow, 1100, 3), iq = pass_tone(fast, 1100, 3);
    slow.seed = 2;
    const test_samples other = pass_tone(slow, 1100, 3);
    float worst = 0, worst_other = 0;
    for (size_t i = RATE / 10; i < audio.count - RATE / 10; i++) {
        worst = fmaxf(worst, fabsf(audio.data[i] - iq.data[12 * i]));
        worst_other = fmaxf(worst_other, fabsf(audio.data[i] - other.data[i]));
    }
    cr_expect_lt(worst, 0.005);
    cr_expect_gt(worst_other, 0.5);
    free(audio.data);
    free(iq.data);
    free(other.data);
}

Test(channel, a_seed_gives_the_same_output_however_the_input_is_cut) {
    hfv_channel_config config = settings(RATE, false);
    hfv_channel_set_profile(&config, "flutter");
    config.snr_db = config.carrier_db = config.swing_db = 10;
    config.offset_hz = config.drift_hz_per_s = config.crashes_per_s = 5;
    config.clock_ppm = 300;
    config.clip_dbfs = -6;
    config.drop_every_s = 0.3;
    const test_samples whole = pass_in_cuts(config, tone(&config, 900, 2), SIZE_MAX / 2);
    const test_samples cut = pass_in_cuts(config, tone(&config, 900, 2), 7);
    cr_assert_eq(whole.count, cut.count);
    cr_expect_arr_eq(whole.data, cut.data, whole.count * sizeof(float));
    free(whole.data);
    free(cut.data);
}

Test(channel, offset_drift_inversion_and_clock_error_move_a_tone_cleanly) {
    hfv_channel_config config = settings(RATE, false);
    config.offset_hz = -60;
    config.drift_hz_per_s = 3.5;
    cr_expect_lt(error_db(pass_tone(config, 400, 4), 340, 3.5), -65);
    config.inverted = true;
    cr_expect_lt(error_db(pass_tone(config, 675, 4), 2812.5 - 60, 3.5), -65);
    config = settings(RATE, false);
    config.clock_ppm = 1000;
    const test_samples out = pass_tone(config, 3000, 4.004);
    cr_expect_eq(out.count, 4 * RATE);
    cr_expect_lt(error_db(out, 3003, 0), -55);
}

Test(channel, the_passband_is_6_db_down_at_its_edges) {
    static const double hz_and_gain[][2] = {
        {100, 0}, {300, 0.5}, {1500, 1}, {2700, 0.5}, {2850, 0}};
    hfv_channel_config config = settings(RATE, false);
    config.passband_low_hz = 300;
    config.passband_high_hz = 2700;
    for (size_t i = 0; i < HFV_COUNT(hz_and_gain); i++) {
        const test_samples out = pass_tone(config, hz_and_gain[i][0], 0.4);
        cr_expect_lt(cabs(amplitude_at(&out, hz_and_gain[i][0], 0.1, 0.3) - hz_and_gain[i][1]),
                     1e-3);
        free(out.data);
    }
}

static void read_constant(void *user, float *samples, size_t count) {
    for (size_t i = 0; i < count; i++) samples[i] = *(float *)user;
}

Test(channel, clipping_the_carrier_interference_and_the_swing_have_their_levels) {
    hfv_channel_config config = settings(RATE, false);
    config.clip_dbfs = config.signal_dbfs - 20;
    config.carrier_db = 20;
    config.read_interference = read_constant;
    config.interference_user = &(float){0.25f};
    test_samples out = pass_tone(config, 1000, 0.4);
    cr_expect_float_eq(cabs(amplitude_at(&out, 1000, 0.1, 0.3)), 0.1, 1e-3);
    cr_expect_float_eq(cabs(amplitude_at(&out, 1500, 0.1, 0.3)), 10, 1e-3);
    cr_expect_float_eq(cabs(amplitude_at(&out, 0, 0.1, 0.3)) / 2, 0.25, 1e-3);
    free(out.data);

    config = settings(RATE, false);
    config.swing_db = 40;
    config.swing_period_s = 4;
    out = pass_tone(config, 1000, 4.1);
    cr_expect_float_eq(out.data[2 * RATE], 0.01, 1e-4);
    cr_expect_float_eq(out.data[4 * RATE], 1, 1e-2);
    free(out.data);
}

Test(channel, crashes_have_their_rate_length_and_power_and_stay_under_the_predicted_peak) {
    hfv_channel_config config = settings(6000, false);
    config.crashes_per_s = 5;
    const test_samples out = pass_tone(config, 0, 100);
    double crashing = 0, power = 0, peak = 0;
    for (size_t i = 0; i < out.count; i++) {
        crashing += fabsf(out.data[i] - 1) > 1e-4f;
        power += pow(out.data[i] - 1, 2);
        peak = fmax(peak, fabsf(out.data[i]));
    }
    cr_expect_float_eq(crashing / (double)out.count, 5 * 0.005, 0.003);
    cr_expect_float_eq(hfv_power_to_db(power / crashing) - config.signal_dbfs, 23, 0.2);
    cr_expect_lt(peak, hfv_channel_output_peak(&config, config.signal_dbfs));
    free(out.data);
}

Test(channel, dropped_samples_move_what_follows_as_predicted) {
    hfv_channel_config config = settings(RATE, false);
    config.drop_every_s = 0.3;
    test_samples in = {0};
    for (int i = 0; i < RATE; i++) test_keep_samples(&in, &(float){(float)(i == RATE * 7 / 10)}, 1);
    const test_samples out = pass_in_cuts(config, in, 100);
    cr_assert_eq(out.count, RATE - 3 * 160);
    cr_expect_float_eq(hfv_channel_output_time_s(&config, 0.7), 0.66, 1e-9);
    cr_expect_float_eq(out.data[RATE * 66 / 100], 1, 1e-4);
    free(out.data);
}

Test(channel, refuses_settings_out_of_range) {
    hfv_channel_config bad[7];
    for (size_t i = 0; i < HFV_COUNT(bad); i++) bad[i] = settings(RATE, false);
    bad[0].snr_db = NAN;
    bad[1].path_count = HFV_MAX_PATHS + 1;
    bad[2].path_count = 1;
    bad[2].paths[0].delay_ms = -1;
    bad[3].offset_hz = RATE;
    bad[4].drop_every_s = 0.01;
    bad[5].passband_low_hz = bad[5].passband_high_hz = 300;
    bad[6].on_samples = NULL;
    for (size_t i = 0; i < HFV_COUNT(bad); i++) {
        hfv_channel *channel;
        cr_expect_eq(hfv_channel_create(&bad[i], &channel), HFV_ERR_ARGUMENT, "%zu", i);
        cr_expect_null(channel);
    }
    cr_expect_eq(hfv_channel_set_profile(&bad[0], "dreadful"), HFV_ERR_ARGUMENT);
}

Test(channel, the_meter_ignores_silence_and_allows_for_clipping) {
    hfv_meter *meter = hfv_meter_create(RATE, true);
    hfv_random random = hfv_random_start(1, 0);
    for (int i = 0; i < 40 * RATE; i++) {
        const double rms = sqrt(0.5) * (i / RATE % 10 == 3 ? 0.1 : 0.001);
        float sample[2];
        for (int part = 0; part < 2; part++)
            sample[part] = (float)(rms * hfv_random_gaussian(&random));
        hfv_meter_push(meter, sample, 1);
    }
    cr_expect_float_eq(hfv_meter_read(meter, INFINITY).average_dbfs, -20, 0.1);
    const hfv_signal_power clipped = hfv_meter_read(meter, -20);
    cr_expect_float_eq(clipped.average_dbfs, -20 + hfv_power_to_db(1 - exp(-1)), 0.1);
    cr_expect_float_eq(clipped.peak_dbfs, -20, 1e-6);
    hfv_meter_destroy(meter);
}
