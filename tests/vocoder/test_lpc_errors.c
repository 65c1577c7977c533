/* The LPC decoders, on bits that are wrong, doubtful or lost. */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "tests/support/lpc.h"
#include "vocoder/lpc/comb.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(lpc_errors, .timeout = 120);

enum { SECOND = HFV_SPEECH_RATE_HZ, BITS = TEST_LPC_BITS, FRAME = TEST_LPC_FRAME };

static test_samples decode_soft(test_converter codec, const float *log_ratios, size_t count) {
    test_samples heard = {0};
    hfv_decoder *decoder = test_converter_decoder(codec, &heard);
    hfv_decoder_push_soft(decoder, log_ratios, count);
    hfv_decoder_finish(decoder);
    hfv_decoder_destroy(decoder);
    return heard;
}

static void expect_bounded(test_samples heard) {
    size_t wild = 0;
    for (size_t n = 0; n < heard.count; n++) wild += !(fabsf(heard.data[n]) < 1);
    cr_expect(heard.count > 0 && wild == 0);
    free(heard.data);
}

Test(lpc_errors, any_bits_or_soft_values_decode_to_sound_within_full_scale) {
    static uint8_t data[160 * BITS];
    static float log_ratios[sizeof data];
    const double shares_of_ones[] = {0, 0.1, 0.5, 0.9, 1};
    const float sizes[] = {0, 1e-40f, 0.3f, 3, 30, 1e30f, INFINITY, NAN};
    hfv_random random = hfv_random_start(1, 0);
    for (size_t trial = 0; trial < HFV_COUNT(shares_of_ones); trial++) {
        for (size_t i = 0; i < sizeof data; i++) {
            data[i] = hfv_random_uniform(&random) < shares_of_ones[trial];
            const size_t size = i < sizeof data / 2 ? hfv_random_bits(&random) : i / BITS / 10;
            log_ratios[i] = (data[i] ? -1.0f : 1.0f) * sizes[size % HFV_COUNT(sizes)];
        }
        for (int i = 0; i < TEST_LPC_CODECS; i++) {
            expect_bounded(test_converter_decode(test_lpc_codecs[i],
                                                 (test_bits){.data = data, .count = sizeof data}));
            expect_bounded(decode_soft(test_lpc_codecs[i], log_ratios, sizeof data));
        }
    }
}

Test(lpc_errors, no_log_area_ratio_makes_a_reflection_reach_one) {
    const float ratios[] = {6, 20, 1e30f, INFINITY, NAN};
    for (size_t i = 0; i < HFV_COUNT(ratios); i++)
        cr_expect(fabsf(hfv_lpc_reflection(ratios[i])) < 0.996f &&
                  fabsf(hfv_lpc_reflection(-ratios[i])) < 0.996f);
}

Test(lpc_errors, lpc10_bears_errors_and_bears_them_better_with_soft_values) {
    const test_converter lpc10 = test_lpc_codecs[0];
    const test_samples speech = test_lpc_speech(0);
    const test_bits bits = test_converter_encode(lpc10, speech);
    const double clean = test_converter_stoi(speech, test_converter_decode(lpc10, bits));
    const double noise_rms = 0.487; /* Turns 2 % of the bits. */
    float *log_ratios = calloc(bits.count, sizeof *log_ratios);
    hfv_random random = hfv_random_start(2, 0);
    for (size_t i = 0; i < bits.count; i++) {
        const double value = 1 - 2 * bits.data[i] + noise_rms * hfv_random_gaussian(&random);
        log_ratios[i] = (float)(2 * value / (noise_rms * noise_rms));
        bits.data[i] = value < 0;
    }
    const double hard = test_converter_stoi(speech, test_converter_decode(lpc10, bits));
    const double soft = test_converter_stoi(speech, decode_soft(lpc10, log_ratios, bits.count));
    cr_expect_gt(hard, clean - 0.1, "%.3f against %.3f", hard, clean);
    cr_expect_gt(soft, hard + 0.01, "%.3f against %.3f", soft, hard);
    free(speech.data);
    free(bits.data);
    free(log_ratios);
}

Test(lpc_errors, a_broken_frame_is_never_much_louder_than_the_talker) {
    const test_samples speech = test_lpc_speech(0);
    hfv_random random = hfv_random_start(3, 0);
    for (int i = 0; i < TEST_LPC_CODECS; i++) {
        const test_bits bits = test_converter_encode(test_lpc_codecs[i], speech);
        const test_samples clean = test_converter_decode(test_lpc_codecs[i], bits);
        for (size_t n = 0; n < bits.count; n++)
            if (n / BITS % 8 == 5) bits.data[n] = hfv_random_bits(&random) & 1;
        const test_samples heard = test_converter_decode(test_lpc_codecs[i], bits);
        const double excess_db =
            test_loudest_dbfs(heard, 0, heard.count) - test_loudest_dbfs(clean, 0, clean.count);
        cr_expect_lt(excess_db, 5, "%.1f dB", excess_db);
        free(bits.data);
        free(clean.data);
        free(heard.data);
    }
    free(speech.data);
}

static test_samples decode_losing(test_converter codec, test_bits bits, size_t first, size_t count,
                                  size_t every) {
    test_samples heard = {0};
    hfv_decoder *decoder = test_converter_decoder(codec, &heard);
    for (size_t frame = 0; frame < bits.count / BITS; frame++) {
        if (frame >= first && (frame - first) % every < count)
            hfv_decoder_push_lost(decoder, 1);
        else
            hfv_decoder_push(decoder, bits.data + frame * BITS, BITS);
    }
    hfv_decoder_finish(decoder);
    hfv_decoder_destroy(decoder);
    return heard;
}

Test(lpc_errors, a_tenth_of_the_frames_lost_keeps_the_timing_and_costs_little) {
    const test_samples speech = test_lpc_speech(0);
    for (int i = 0; i < TEST_LPC_CODECS; i++) {
        const test_bits bits = test_converter_encode(test_lpc_codecs[i], speech);
        const test_samples clean = test_converter_decode(test_lpc_codecs[i], bits);
        const test_samples heard = decode_losing(test_lpc_codecs[i], bits, 3, 1, 10);
        cr_expect_eq(heard.count, clean.count);
        const double cost = test_converter_stoi(speech, clean) - test_converter_stoi(speech, heard);
        cr_expect_lt(cost, 0.06, "%.3f", cost);
        free(bits.data);
    }
    free(speech.data);
}

Test(lpc_errors, a_long_loss_holds_the_sound_then_fades_and_speech_returns_at_once) {
    enum { LOSS_START = 18 * FRAME, LOSS_END = 72 * FRAME };
    const test_samples vowel = test_lpc_vowel(140, 140, LOSS_END + SECOND / 4);
    for (int i = 0; i < TEST_LPC_CODECS; i++) {
        const size_t block = i == 0 ? FRAME : 3 * FRAME;
        const test_bits bits = test_converter_encode(test_lpc_codecs[i], vowel);
        const test_samples heard = decode_losing(test_lpc_codecs[i], bits, LOSS_START / block,
                                                 (LOSS_END - LOSS_START) / block, 1000);
        const double steady_dbfs = test_dbfs(heard, LOSS_START - 4 * FRAME, LOSS_START);
        cr_expect_float_eq(test_dbfs(heard, LOSS_START, LOSS_START + 2 * FRAME), steady_dbfs, 5);
        cr_expect_lt(test_loudest_dbfs(heard, LOSS_START + SECOND * 3 / 4, LOSS_END - 2 * FRAME),
                     -60);
        cr_expect_float_eq(test_dbfs(heard, LOSS_END + FRAME, LOSS_END + 3 * FRAME), steady_dbfs,
                           3);
        free(bits.data);
        free(heard.data);
    }
    free(vowel.data);
}

Test(lpc_errors, frames_of_which_nothing_is_known_are_silent) {
    static const float unknown[40 * BITS];
    for (int i = 0; i < TEST_LPC_CODECS; i++) {
        const test_samples heard = decode_soft(test_lpc_codecs[i], unknown, HFV_COUNT(unknown));
        cr_expect_lt(test_loudest_dbfs(heard, 0, heard.count), -80);
        free(heard.data);
    }
}
