/* Both LPC vocoders, from speech to speech. */
#include "apps/sim/stoi.h"
#include "dsp/random.h"
#include "tests/support/lpc.h"
#include "vocoder/lpc/analyser.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

TestSuite(lpc, .timeout = 120);

enum { SECOND = HFV_SPEECH_RATE_HZ, FRAME = TEST_LPC_FRAME };
static const size_t block_samples[TEST_LPC_CODECS] = {FRAME, 3 * FRAME};

Test(lpc, speech_comes_back_intelligible_in_time_and_at_its_level) {
    const double least_stoi[TEST_LPC_CODECS] = {0.86, 0.8};
    const test_samples speech = test_lpc_speech(0);
    for (int i = 0; i < TEST_LPC_CODECS; i++) {
        const test_samples heard = test_converter_loop(test_lpc_codecs[i], speech);
        hfv_stoi_score score;
        hfv_stoi((hfv_clip){speech.data, speech.count, 0}, (hfv_clip){heard.data, heard.count, 0},
                 &score);
        cr_expect_gt(score.stoi, least_stoi[i], "%.3f", score.stoi);
        cr_expect_float_eq(score.delay_ms, 0, 2);
        cr_expect_float_eq(score.level_db, 0, 2.5);
        free(heard.data);
    }
    free(speech.data);
}

static size_t next_cut(hfv_random *random, size_t left) {
    return hfv_min_size(hfv_random_bits(random) % 700, left);
}

Test(lpc, the_bits_and_the_speech_are_the_same_however_fed_and_when_used_again) {
    const test_samples speech = test_speech("hts1a");
    hfv_random random = hfv_random_start(1, 0);
    for (int i = 0; i < TEST_LPC_CODECS; i++) {
        const test_bits whole_bits = test_converter_encode(test_lpc_codecs[i], speech);
        const test_samples whole = test_converter_decode(test_lpc_codecs[i], whole_bits);
        test_bits bits = {0};
        test_samples heard = {0};
        hfv_encoder *encoder = test_converter_encoder(test_lpc_codecs[i], &bits);
        hfv_decoder *decoder = test_converter_decoder(test_lpc_codecs[i], &heard);
        for (int stream = 0; stream < 2; stream++) {
            bits.count = heard.count = 0;
            for (size_t done = 0, length; done < speech.count; done += length) {
                length = stream ? next_cut(&random, speech.count - done) : 1;
                hfv_encoder_push(encoder, speech.data + done, length);
            }
            hfv_encoder_finish(encoder);
            for (size_t done = 0, length; done < bits.count; done += length) {
                length = stream ? next_cut(&random, bits.count - done) : 1;
                hfv_decoder_push(decoder, bits.data + done, length);
            }
            hfv_decoder_finish(decoder);
            cr_assert(bits.count == whole_bits.count && heard.count == whole.count);
            cr_expect_arr_eq(bits.data, whole_bits.data, bits.count);
            cr_expect_arr_eq(heard.data, whole.data, heard.count * sizeof *heard.data);
        }
        hfv_encoder_destroy(encoder);
        hfv_decoder_destroy(decoder);
        free(whole_bits.data);
        free(whole.data);
        free(bits.data);
        free(heard.data);
    }
    free(speech.data);
}

Test(lpc, the_last_sound_is_whole_and_padded_to_less_than_one_more_frame) {
    const size_t counts[] = {0, 1, 179, 180, 181, 2160, 2161, 2500};
    test_samples vowel = test_lpc_vowel(160, 160, 2500);
    for (size_t trial = 0; trial < HFV_COUNT(counts); trial++) {
        for (int i = 0; i < TEST_LPC_CODECS; i++) {
            const size_t count = vowel.count = counts[trial], block = block_samples[i];
            const test_samples heard = test_converter_loop(test_lpc_codecs[i], vowel);
            cr_assert_eq(heard.count, (count + block - 1) / block * block);
            if (count > 2000) cr_expect_float_eq(test_dbfs(heard, count - FRAME, count), -24, 5);
            free(heard.data);
        }
    }
    free(vowel.data);
}

static void pass_on(void *decoder, const uint8_t *bits, size_t count) {
    hfv_decoder_push(decoder, bits, count);
}

Test(lpc, no_sample_is_held_back_for_more_than_the_documented_delay) {
    const size_t most_ms[TEST_LPC_CODECS] = {109, 154};
    for (int i = 0; i < TEST_LPC_CODECS; i++) {
        test_samples heard = {0};
        hfv_encoder_config config;
        hfv_encoder_config_init(&config, sizeof config);
        config.codec = test_lpc_codecs[i].codec;
        config.on_bits = pass_on;
        config.user = test_converter_decoder(test_lpc_codecs[i], &heard);
        hfv_encoder *encoder;
        cr_assert_eq(hfv_encoder_create(&config, &encoder), HFV_OK);
        size_t most_held = 0;
        for (size_t pushed = 1; pushed < SECOND / 2; pushed++) {
            hfv_encoder_push(encoder, &(float){0}, 1);
            if (pushed - heard.count > most_held) most_held = pushed - heard.count;
        }
        cr_expect_leq(most_held, most_ms[i] * SECOND / 1000, "%zu samples", most_held);
        hfv_encoder_destroy(encoder);
        hfv_decoder_destroy(config.user);
        free(heard.data);
    }
}

Test(lpc, silence_stays_silent_and_wild_samples_leave_no_lasting_mark) {
    const float wild[] = {NAN, INFINITY, -INFINITY, 1e30f, -1e30f, 1e-40f};
    const test_samples speech = test_lpc_speech(0), input = test_lpc_speech(0);
    for (int i = 0; i < TEST_LPC_CODECS; i++) {
        memcpy(input.data, speech.data, speech.count * sizeof *speech.data);
        memcpy(input.data, wild, sizeof wild);
        test_samples heard = test_converter_loop(test_lpc_codecs[i], input);
        cr_expect_float_eq(test_dbfs(heard, 3 * SECOND, speech.count),
                           test_dbfs(speech, 3 * SECOND, speech.count), 3);
        free(heard.data);
        memset(input.data, 0, input.count * sizeof *input.data);
        heard = test_converter_loop(test_lpc_codecs[i], input);
        cr_expect_lt(test_loudest_dbfs(heard, 0, heard.count), -80, "%g",
                     test_loudest_dbfs(heard, 0, heard.count));
        free(heard.data);
    }
    free(speech.data);
    free(input.data);
}

/* The share of frames that are voiced, and within 4 % of the gliding pitch unless that is 0. */
static double share_tracked(test_samples sound, double first_hz, double last_hz) {
    static hfv_lpc_bands bands;
    static hfv_lpc_analyser analyser;
    cr_assert(hfv_lpc_bands_open(&bands));
    hfv_lpc_analyser_init(&analyser, &(hfv_lpc_emphasis){0}, &(hfv_level_control){0});
    double frames = 0, tracked = 0;
    for (size_t done = 0; done < sound.count;) {
        hfv_lpc_target target;
        done += hfv_lpc_analyser_take(&analyser, sound.data + done, sound.count - done);
        if (!hfv_lpc_analyser_run(&analyser, &bands, &target)) continue;
        const double along = (frames++ + 0.5) * FRAME / (double)sound.count;
        const bool in_tune = first_hz == 0 || fabs(log(target.frame.period * first_hz / SECOND) +
                                                   along * log(last_hz / first_hz)) < 0.04;
        tracked += hfv_lpc_is_voiced(&target.frame) && in_tune;
    }
    hfv_lpc_bands_close(&bands);
    return tracked / frames;
}

Test(lpc, the_pitch_is_tracked_over_its_whole_range_and_through_noise) {
    const double glides_hz[][2] = {{52, 110}, {220, 100}, {190, 395}, {390, 280}};
    for (size_t i = 0; i < HFV_COUNT(glides_hz); i++) {
        const double first_hz = glides_hz[i][0], last_hz = glides_hz[i][1];
        const test_samples vowel = test_lpc_vowel(first_hz, last_hz, SECOND);
        cr_expect_gt(share_tracked(vowel, first_hz, last_hz), 0.95, "from %g Hz: %g", first_hz,
                     share_tracked(vowel, first_hz, last_hz));
        test_add_noise(vowel, -29);
        cr_expect_gt(share_tracked(vowel, first_hz, last_hz), 0.9, "from %g Hz, 5 dB SNR: %g",
                     first_hz, share_tracked(vowel, first_hz, last_hz));
        free(vowel.data);
    }
}

Test(lpc, noise_is_not_voiced) {
    static float samples[4 * SECOND];
    const test_samples noise = {.data = samples, .count = HFV_COUNT(samples)};
    test_add_noise(noise, -30);
    cr_expect_lt(share_tracked(noise, 0, 0), 0.02);
}
