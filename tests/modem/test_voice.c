/* The estimators that follow voice frames, each against what is known of the signal. */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "modem/stanag4197/voice/levels.h"
#include "modem/stanag4197/voice/tuning_step.h"
#include "tests/modem/known.h"

#include <criterion/criterion.h>

enum { FRAMES = 240 };

static hfv_demodulator *demod;
static double phase_noise; /* Its geometric mean over the later half of the frames. */

static void clear(void) {
    hfv_demodulator_destroy(demod);
    demod = NULL;
    known_clear();
}

TestSuite(voice, .fini = clear, .timeout = 120);

/* Starts from the true timing and an offset that is a little wrong. It is told nothing more. */
static void follow(hfv_channel_config channel) {
    clear();
    known_send(channel, FRAMES + 2, INFINITY);
    hfv_lock lock = {.sync = {.start = known_frame_start(-1),
                              .offset_hz = known_offset_hz(known_frame_start(-1)) + 0.5},
                     .phase_map = HFV_DEFAULT_PHASE_MAP,
                     .offset_deviation_hz = 1,
                     .drift_hz_per_s.deviation = 2,
                     .clock_error.deviation = 5e-4,
                     .spread_hz = 0.5};
    hfv_prefix_start(&lock.prefix, &hfv_voice_shape, 0.7f);
    demod = hfv_demodulator_create();
    hfv_demodulator_start(demod, &lock, 0);
    phase_noise = 1;
    while (hfv_demodulator_end(demod) < FRAMES) {
        cr_assert(hfv_demodulator_advance(demod, known.baseband));
        if (hfv_demodulator_end(demod) > FRAMES / 2)
            phase_noise *= pow(hfv_demodulator_phase_noise(demod), 2.0 / FRAMES);
    }
}

Test(voice, the_tracker_learns_the_drift_and_the_senders_clock) {
    hfv_channel_config channel = test_channel(5, 1);
    channel.offset_hz = 20;
    channel.drift_hz_per_s = 2;
    channel.clock_ppm = -500;
    follow(channel);
    const hfv_frame_facts *last = hfv_demodulator_facts(demod, FRAMES - 1);
    EXPECT_NEAR(last->start, known_frame_start(FRAMES - 1), 1);
    EXPECT_NEAR(last->offset_hz, known_offset_hz(last->start), 0.15);
    EXPECT_NEAR(last->clock_error * 1e6, -500, 20);
}

/* A Rayleigh path's phase turns at half the spread, and faster in its fades. */
Test(voice, the_phase_noise_that_is_learned_follows_the_doppler_spread) {
    for (int spread_hz = 0; spread_hz <= 4; spread_hz = 3 * spread_hz + 1) {
        hfv_channel_config channel = test_channel(15, 2);
        if (spread_hz) hfv_channel_set_profile(&channel, "poor");
        channel.paths[0].spread_hz = channel.paths[1].spread_hz = spread_hz;
        follow(channel);
        const double deviation_hz = sqrt(phase_noise) / (HFV_TAU * HFV_FRAME_S);
        cr_expect(deviation_hz > 0.4 * spread_hz && deviation_hz < 0.4 + spread_hz, "%g for %d Hz",
                  deviation_hz, spread_hz);
    }
}

static double measured_snr_db(void) {
    double signal = 0, noise = 0;
    for (int frame = FRAMES / 4; frame < FRAMES; frame++) {
        signal += hfv_demodulator_facts(demod, frame)->signal;
        noise += hfv_demodulator_facts(demod, frame)->noise;
    }
    return hfv_power_to_db(signal / noise);
}

Test(voice, the_snr_is_measured_to_within_a_db_on_one_path_or_two) {
    for (int snr_db = 0; snr_db <= 20; snr_db += 10) {
        hfv_channel_config channel = test_channel(snr_db, 3);
        if (snr_db == 10) known_add_echo(&channel, 2);
        follow(channel);
        EXPECT_NEAR(measured_snr_db(), snr_db, 0.7);
    }
}

Test(voice, each_tones_strength_follows_the_notches_that_an_echo_cuts) {
    hfv_channel_config channel = test_channel(12, 4);
    known_add_echo(&channel, 1);
    follow(channel);
    hfv_frame_detail detail;
    hfv_demodulator_detail(demod, FRAMES - 1, &detail);
    double mean = 0;
    for (int k = 0; k < HFV_TONES; k++) mean += detail.snr[k] / HFV_TONES;
    for (int k = 0; k < HFV_TONES; k++) {
        const double hz = (HFV_VOICE_FIRST_BIN + k) * HFV_TONE_SPACING_HZ;
        EXPECT_NEAR(detail.snr[k] / mean, 1 + cos(HFV_TAU * hz * 1e-3), 0.35);
    }
}

Test(voice, the_log_ratios_foretell_how_many_bits_are_wrong) {
    hfv_channel_config channel = test_channel(1, 5);
    follow(channel);
    hfv_demodulator_refine(demod, 0, 3);
    double foretold = 0, wrong = 0;
    for (int frame = 10; frame < FRAMES; frame++) {
        float ratios[HFV_FRAME_BITS];
        hfv_demodulator_log_ratios(demod, frame, ratios);
        for (int i = 0; i < HFV_FRAME_BITS; i++) {
            foretold += 1 / (1 + exp(fabs((double)ratios[i])));
            wrong += (ratios[i] < 0) != known.payload.data[frame * HFV_FRAME_BITS + i];
        }
    }
    cr_expect(wrong > 200 && wrong < 0.1 * FRAMES * HFV_FRAME_BITS, "%g", wrong);
    EXPECT_NEAR(log2(foretold / wrong), 0, 0.6);
}

Test(voice, a_frames_evidence_is_for_the_signal_and_against_noise) {
    hfv_channel_config channel = test_channel(5, 6);
    for (int present = 0; present < 2; present++) {
        channel.signal_dbfs = TEST_SIGNAL_DBFS + (present ? 0 : 40);
        follow(channel);
        double prefix = 0, code = 0;
        for (int frame = 0; frame < FRAMES; frame++) {
            prefix += hfv_demodulator_facts(demod, frame)->prefix_evidence / FRAMES;
            code += hfv_demodulator_facts(demod, frame)->code_evidence / FRAMES;
        }
        cr_expect(present ? prefix > 3 && code > 3 : prefix < 0 && code < 0.5, "%g, %g", prefix,
                  code);
    }
}

Test(voice, a_step_of_tuning_is_measured_within_two_frames_and_a_steady_signal_has_none) {
    enum { STEP_FRAME = 80 };
    known_send(test_channel(20, 7), STEP_FRAME + 4, INFINITY);
    hfv_fft *fft = hfv_fft_create((size_t)hfv_voice_shape.fft, HFV_FFT_FORWARD);
    hfv_cyclic_prefix prefix;
    hfv_fft_window window;
    hfv_step_detector detector;
    hfv_prefix_start(&prefix, &hfv_voice_shape, 0.98f);
    hfv_fft_window_start(&window, fft, &prefix, (hfv_sync_estimate){.start = known_frame_start(0)});
    hfv_step_detector_start(&detector);
    double step_hz = 0;
    for (int frame = 0; frame <= STEP_FRAME + 1; frame++) {
        if (frame == STEP_FRAME) window.sync.offset_hz = -11;
        hfv_fft_window_read(&window, known.baseband);
        const hfv_tuning_verdict verdict = hfv_step_detector_push(
            &detector, &window, hfv_prefix_correlate(&window.prefix, window.span), true, &step_hz);
        cr_expect_eq(verdict, frame < STEP_FRAME    ? HFV_TUNING_STEADY
                              : frame == STEP_FRAME ? HFV_TUNING_SUSPECT
                                                    : HFV_TUNING_STEPPED);
        hfv_fft_window_advance(&window);
    }
    EXPECT_NEAR(step_hz, 11, 1);
    hfv_fft_destroy(fft);
}

Test(voice, a_receivers_gain_is_taken_out_and_a_fade_is_left) {
    for (int fades = 0; fades < 2; fades++) {
        hfv_gain_meter meter = {0};
        double least_db = INFINITY, most_db = -INFINITY;
        for (int frame = 0; frame < 600; frame++) {
            const float swing = (float)hfv_db_to_power(10 * sin(HFV_TAU * frame / 50));
            const float noise = fades ? 0.1f : 0.1f * swing;
            hfv_gain_meter_push(&meter, swing + noise, noise);
            const double level_db = hfv_power_to_db(swing * hfv_gain_correction(&meter));
            if (frame >= 400)
                least_db = fmin(least_db, level_db), most_db = fmax(most_db, level_db);
        }
        EXPECT_NEAR(most_db - least_db, fades ? 20 : 0, 2);
    }
}

static float power_in_noise(double amplitude, double noise, hfv_random *random) {
    const double deviation = sqrt(noise / 2);
    return (float)(pow(amplitude + deviation * hfv_random_gaussian(random), 2) +
                   pow(deviation * hfv_random_gaussian(random), 2));
}

Test(voice, the_noise_is_measured_with_its_colour) {
    hfv_random random = hfv_random_start(1, 0);
    hfv_tone_noise meter;
    hfv_tone_noise_start(&meter, 0.5f);
    for (int frame = 0; frame < 400; frame++) {
        hfv_tone_row power = {0}, prefix_noise = {0};
        for (int k = 0; k < HFV_TONES; k++) {
            const double noise = 0.1 * (1 + 0.8 * hfv_tone_place(k));
            power[k] = power_in_noise(1, noise, &random);
            prefix_noise[k] = power_in_noise(0, noise, &random);
        }
        hfv_tone_noise_push(&meter, power, prefix_noise, true);
    }
    for (int k = 5; k < HFV_TONES; k += 14)
        EXPECT_NEAR(hfv_power_to_db(meter.noise * meter.colour[k]),
                    hfv_power_to_db(0.1 * (1 + 0.8 * hfv_tone_place(k))), 1.5);
}
