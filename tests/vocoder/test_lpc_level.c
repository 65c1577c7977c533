/* The LPC encoders' level control and limiter. */
#include "tests/support/lpc.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

TestSuite(lpc_level, .timeout = 120);

enum { SECOND = HFV_SPEECH_RATE_HZ };

/* Frees `speech`. */
static test_samples loop(test_converter codec, test_samples speech, bool level_control,
                         bool limiter) {
    test_bits bits = {0};
    hfv_encoder_config config;
    hfv_encoder_config_init(&config, sizeof config);
    config.codec = codec.codec;
    config.level_control = level_control;
    config.limiter = limiter;
    config.on_bits = test_keep_bits;
    config.user = &bits;
    hfv_encoder *encoder;
    cr_assert_eq(hfv_encoder_create(&config, &encoder), HFV_OK);
    hfv_encoder_push(encoder, speech.data, speech.count);
    hfv_encoder_finish(encoder);
    hfv_encoder_destroy(encoder);
    const test_samples heard = test_converter_decode(codec, bits);
    free(bits.data);
    free(speech.data);
    return heard;
}

/* Frees `heard`. */
static double loudest_dbfs(test_samples heard, size_t first) {
    const double dbfs = test_loudest_dbfs(heard, first, heard.count);
    free(heard.data);
    return dbfs;
}

Test(lpc_level, a_talker_25_db_too_quiet_or_15_db_too_loud_loses_little) {
    const test_samples speech = test_lpc_speech(0);
    for (int i = 0; i < TEST_LPC_CODECS; i++) {
        const test_converter codec = test_lpc_codecs[i];
        const double usual = test_converter_stoi(speech, test_converter_loop(codec, speech));
        for (int gain_db = -25; gain_db <= 15; gain_db += 40) {
            const test_samples heard = loop(codec, test_lpc_speech(gain_db), true, true);
            cr_expect_float_eq(test_loudest_dbfs(heard, SECOND, heard.count), -16, 6);
            const double stoi = test_converter_stoi(speech, heard);
            cr_expect_gt(stoi, usual - 0.02, "%d dB: %.3f against %.3f", gain_db, stoi, usual);
        }
    }
    free(speech.data);
}

Test(lpc_level, the_level_control_and_the_limiter_can_each_be_switched_off) {
    const test_converter lpc10 = test_lpc_codecs[0];
    cr_expect_lt(loudest_dbfs(loop(lpc10, test_lpc_speech(-20), false, true), 0), -30);
    const double limited_dbfs = loudest_dbfs(loop(lpc10, test_lpc_speech(12), false, true), 0);
    cr_expect_lt(limited_dbfs, -7.5, "%.1f", limited_dbfs);
    cr_expect_gt(loudest_dbfs(loop(lpc10, test_lpc_speech(12), false, false), 0), limited_dbfs + 2);
}

Test(lpc_level, a_click_before_a_quiet_talker_does_not_hold_the_gain_down) {
    const test_samples speech = test_lpc_speech(-25);
    speech.data[100] = speech.data[101] = 1;
    const test_samples heard = loop(test_lpc_codecs[0], speech, true, true);
    cr_expect_gt(test_loudest_dbfs(heard, SECOND / 4, 2 * SECOND), -24);
    free(heard.data);
}

Test(lpc_level, a_quiet_talker_after_a_loud_one_is_brought_up_within_seconds) {
    test_samples speech = test_lpc_speech(0);
    const test_samples quiet = test_lpc_speech(-25);
    test_keep_samples(&speech, quiet.data, quiet.count);
    cr_expect_gt(loudest_dbfs(loop(test_lpc_codecs[0], speech, true, true), 9 * SECOND), -25);
    free(quiet.data);
}

Test(lpc_level, a_pause_does_not_bring_up_the_background) {
    static const float pause[5 * SECOND];
    test_samples speech = test_lpc_speech(0);
    test_keep_samples(&speech, pause, sizeof pause / sizeof *pause);
    test_add_noise(speech, -55);
    cr_expect_lt(loudest_dbfs(loop(test_lpc_codecs[0], speech, true, true), 7 * SECOND), -50);
}
