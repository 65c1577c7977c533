/* Noise suppression before the LPC vocoders. */
#include "apps/front_end.h"
#include "dsp/maths.h"
#include "tests/support/lpc.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(front_end, .timeout = 120);

static test_samples filter(test_samples speech, bool denoise, size_t block) {
    test_samples out = {0};
    hfv_front_end *front_end = hfv_front_end_create(denoise, test_keep_samples, &out);
    for (size_t done = 0; done < speech.count; done += block) {
        cr_assert_leq(done - out.count, HFV_FRONT_END_DELAY);
        hfv_front_end_push(front_end, speech.data + done, hfv_min_size(block, speech.count - done));
    }
    hfv_front_end_finish(front_end);
    hfv_front_end_destroy(front_end);
    cr_assert_eq(out.count, speech.count);
    return out;
}

static void expect_same(test_samples expected, test_samples out) {
    cr_expect_arr_eq(out.data, expected.data, expected.count * sizeof *out.data);
    free(out.data);
}

Test(front_end, speech_in_noise_comes_through_the_vocoder_clearer) {
    test_samples speech = test_speech("hts"), noisy = test_speech("hts");
    speech.count = noisy.count = speech.count / 2;
    test_add_noise(noisy, -32);
    const test_samples cleaned = filter(noisy, true, 1000);
    const size_t last_pause = speech.count - 1500;
    cr_expect_lt(test_dbfs(cleaned, last_pause, speech.count), -40);
    const double plain =
        test_converter_stoi(speech, test_converter_loop(test_lpc_codecs[0], noisy));
    const double stoi =
        test_converter_stoi(speech, test_converter_loop(test_lpc_codecs[0], cleaned));
    cr_expect_gt(stoi, plain + 0.005, "%.3f against %.3f", stoi, plain);
    free(speech.data);
    free(noisy.data);
    free(cleaned.data);
}

Test(front_end, speech_without_noise_is_left_alone) {
    const test_samples speech = test_lpc_speech(0), out = filter(speech, true, 1000);
    for (size_t n = 0; n < speech.count; n++) out.data[n] -= speech.data[n];
    cr_expect_lt(test_dbfs(out, 0, out.count), test_dbfs(speech, 0, speech.count) - 30, "%g",
                 test_dbfs(out, 0, out.count));
    free(speech.data);
    free(out.data);
}

Test(front_end, the_output_is_the_same_however_fed_and_is_the_input_when_switched_off) {
    const test_samples noisy = test_speech("hts1a");
    test_add_noise(noisy, -34);
    const test_samples whole = filter(noisy, true, noisy.count);
    expect_same(whole, filter(noisy, true, 1));
    expect_same(whole, filter(noisy, true, 333));
    expect_same(noisy, filter(noisy, false, 333));
    free(noisy.data);
    free(whole.data);
}

Test(front_end, each_short_stream_comes_out_whole_and_finite) {
    const float wild[300] = {0.5f, NAN, INFINITY, 1e30f};
    test_samples out = {0};
    hfv_front_end *front_end = hfv_front_end_create(true, test_keep_samples, &out);
    for (size_t count = 0; count < HFV_COUNT(wild); count++) {
        out.count = 0;
        hfv_front_end_push(front_end, wild, count);
        hfv_front_end_finish(front_end);
        cr_assert_eq(out.count, count);
        cr_assert(count == 0 || isfinite(test_dbfs(out, 0, count)));
    }
    hfv_front_end_destroy(front_end);
    free(out.data);
}
