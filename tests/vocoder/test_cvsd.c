/* The measured limits are in test_converters.c. */
#include "tests/support/converter.h"
#include "vocoder/cvsd/loop.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(cvsd, .timeout = 120);

Test(cvsd, the_step_grows_on_three_like_bits_and_at_no_other_time) {
    const char bits[] = "0100110001111010000", runs[] = "0000000010011000011";
    hfv_cvsd_loop loop = hfv_cvsd_loop_start(16000);
    hfv_cvsd_loop_clock(&loop, true);
    for (size_t i = 0; bits[i]; i++) {
        const float before = loop.step;
        hfv_cvsd_loop_clock(&loop, bits[i] == '1');
        cr_expect_eq(loop.step > before, runs[i] == '1', "bit %zu", i);
    }
}

Test(cvsd, a_one_raises_the_output) {
    hfv_cvsd_loop up = hfv_cvsd_loop_start(16000), down = up;
    cr_expect_gt(hfv_cvsd_loop_clock(&up, true), 0);
    cr_expect_lt(hfv_cvsd_loop_clock(&down, false), 0);
}

Test(cvsd, silence_is_sent_as_alternating_bits) {
    const test_samples silence = test_tone(0, 0);
    const test_bits bits = test_converter_encode((test_converter){HFV_CODEC_CVSD, 16000}, silence);
    cr_assert_eq(bits.count, 2 * silence.count);
    for (size_t i = 1; i < bits.count; i++) cr_assert_neq(bits.data[i], bits.data[i - 1]);
    free(silence.data);
    free(bits.data);
}

Test(cvsd, any_rate_keeps_a_tone_at_its_level_and_in_its_time) {
    const double rates_bps[] = {9600, 12000, 16800, 19200, 22222.2, 64000, 1e6};
    const test_samples tone = test_tone(404, 0.1);
    for (size_t i = 0; i < HFV_COUNT(rates_bps); i++) {
        const test_converter cvsd = {HFV_CODEC_CVSD, rates_bps[i]};
        const test_bits bits = test_converter_encode(cvsd, tone);
        cr_expect_float_eq(bits.count, rates_bps[i] * (double)tone.count / HFV_SPEECH_RATE_HZ, 1);
        const test_samples heard = test_converter_decode(cvsd, bits);
        cr_expect_lt(cabs(test_tone_in(heard, 404) - 0.1), 0.02, "%g bit/s", rates_bps[i]);
        free(bits.data);
        free(heard.data);
    }
    free(tone.data);
}

Test(cvsd, a_rate_out_of_range_is_refused) {
    const double rates_bps[] = {0, -16000, 999, 1000001, NAN, INFINITY};
    for (size_t i = 0; i < HFV_COUNT(rates_bps); i++) {
        const hfv_encoder_config encoding = {.size = sizeof encoding,
                                             .codec = HFV_CODEC_CVSD,
                                             .cvsd_rate_bps = rates_bps[i],
                                             .on_bits = test_keep_bits};
        const hfv_decoder_config decoding = {.size = sizeof decoding,
                                             .codec = HFV_CODEC_CVSD,
                                             .cvsd_rate_bps = rates_bps[i],
                                             .on_speech = test_keep_samples};
        hfv_encoder *encoder;
        hfv_decoder *decoder;
        cr_expect_eq(hfv_encoder_create(&encoding, &encoder), HFV_ERR_ARGUMENT);
        cr_expect_eq(hfv_decoder_create(&decoding, &decoder), HFV_ERR_ARGUMENT);
    }
}

Test(cvsd, speech_gains_from_the_higher_rate_and_survives_bit_errors) {
    const test_converter slow = {HFV_CODEC_CVSD, 16000}, fast = {HFV_CODEC_CVSD, 32000};
    const test_samples speech = test_speech("hts1a");
    const test_bits bits = test_converter_encode(slow, speech);
    const double clean = test_converter_stoi(speech, test_converter_decode(slow, bits));
    cr_expect_gt(clean, 0.87, "%g", clean);
    cr_expect_gt(test_converter_stoi(speech, test_converter_loop(fast, speech)), clean + 0.03);
    for (size_t i = 0; i < bits.count; i += 101) bits.data[i] ^= 1;
    cr_expect_gt(test_converter_stoi(speech, test_converter_decode(slow, bits)), clean - 0.1);
    free(speech.data);
    free(bits.data);
}
