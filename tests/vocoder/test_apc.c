#include "dsp/maths.h"
#include "dsp/random.h"
#include "tests/support/converter.h"
#include "vocoder/apc/sync.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

TestSuite(apc, .timeout = 120);

enum { FRAME = HFV_APC_FRAME_BITS, FRAME_SAMPLES_AT_8_KHZ = 200 };

static const test_converter apc = {.codec = HFV_CODEC_APC};

static test_bits encode_clip(const char *name) {
    const test_samples speech = test_speech(name);
    const test_bits bits = test_converter_encode(apc, speech);
    free(speech.data);
    return bits;
}

static void add_errors(test_bits bits, double rate) {
    hfv_random random = hfv_random_start(1, 0);
    for (size_t i = 0; i < bits.count; i++) bits.data[i] ^= hfv_random_uniform(&random) < rate;
}

Test(apc, speech_is_intelligible_with_and_without_bit_errors) {
    const char *const clips[] = {"hts1a", "hts2a", "forig", "morig"};
    const int count = HFV_COUNT(clips);
    double clean = 0, damaged = 0;
    for (int i = 0; i < count; i++) {
        const test_samples speech = test_speech(clips[i]);
        const test_bits bits = test_converter_encode(apc, speech);
        clean += test_converter_stoi(speech, test_converter_decode(apc, bits));
        add_errors(bits, 0.01);
        damaged += test_converter_stoi(speech, test_converter_decode(apc, bits));
        free(speech.data);
        free(bits.data);
    }
    cr_expect_gt(clean / count, 0.89, "%g", clean / count);
    cr_expect_gt(damaged / count, 0.8, "%g", damaged / count);
}

Test(apc, frames_come_40_a_second_and_keep_the_rules_of_the_transmitter) {
    const test_bits bits = encode_clip("hts1a");
    cr_assert_eq(bits.count, 3 * 9600);
    size_t pitched = 0;
    for (size_t i = 0; i < bits.count / FRAME; i++) {
        hfv_apc_frame frame;
        cr_expect_eq(hfv_apc_frame_unpack(bits.data + i * FRAME, &frame), HFV_WORD_INTACT);
        cr_expect_eq(frame.sync, i % 2);                /* 5.4.2.8 */
        cr_expect_eq(frame.tau == 0, frame.alpha == 0); /* 5.4.2.5.1.1 */
        cr_expect_leq(frame.tau, 60);
        for (int k = 0; k < HFV_APC_ORDER; k++) cr_expect_neq(frame.rc[k], 16); /* Table XI */
        pitched += frame.tau != 0;
    }
    cr_expect_gt(pitched, 20);
    free(bits.data);
}

Test(apc, a_lone_error_bit_comes_out_through_the_de_emphasis) {
    test_samples heard[2];
    for (int i = 0; i < 2; i++) {
        uint8_t data[FRAME];
        hfv_apc_frame frame = {.q = 25};
        frame.positive[95] = i;
        hfv_apc_frame_pack(&frame, data);
        heard[i] = test_converter_decode(apc, (test_bits){.data = data, .count = FRAME});
    }
    for (int hz = 300; hz < 3400; hz += 500) {
        double complex measured = 0, predicted = 0;
        for (size_t n = 0; n < heard[0].count; n++)
            measured += (heard[1].data[n] - heard[0].data[n]) * hfv_phasor(-hz * (double)n / 8000);
        const double complex z = hfv_phasor(-hz / 7600.0);
        for (int k = 1; k <= 4; k++) predicted += 0.0313 * cpow(z, k);
        const double pulse = 2 * 160 * 0.4 / 2048 * 8000 / 7600;
        const double expected = pulse / cabs((1 - predicted) * (1 - z + 0.5 * z * z));
        cr_expect_float_eq(cabs(measured) / expected, 1, 0.02, "%d Hz", hz);
    }
    free(heard[0].data);
    free(heard[1].data);
}

Test(apc, steady_tones_pass_from_100_hz_and_do_not_upset_the_loop) {
    const int tones_hz[] = {101, 247, 539, 1269, 1707, 2101, 2437, 2875, 3313};
    for (size_t i = 0; i < HFV_COUNT(tones_hz); i++) {
        const double peak = i % 2 ? 0.5 : 0.05;
        const test_samples heard = test_converter_tone(apc, tones_hz[i], peak);
        cr_expect_float_eq(test_ratio_db(cabs(test_tone_in(heard, tones_hz[i])), peak), 0, 1.5,
                           "%d Hz", tones_hz[i]);
        cr_expect_lt(test_ratio_db(test_level_of(heard), peak), 1, "%d Hz", tones_hz[i]);
        free(heard.data);
    }
}

Test(apc, a_dc_bias_is_removed) {
    const test_samples heard = test_converter_tone(apc, 0, 0.2);
    cr_expect_lt(test_level_of(heard), 0.001);
    free(heard.data);
}

/* A lost frame is kept as 240 twos. */
static void keep_frame(void *user, const uint8_t *bits) {
    uint8_t lost[FRAME];
    memset(lost, 2, sizeof lost);
    test_keep_bits(user, bits ? bits : lost, FRAME);
}

static test_bits find_frames(const uint8_t *bits, size_t count) {
    test_bits found = {0};
    hfv_apc_sync sync;
    hfv_apc_sync_init(&sync, keep_frame, &found);
    for (size_t i = 0; i < count; i++) hfv_apc_sync_push(&sync, bits[i]);
    hfv_apc_sync_flush(&sync);
    return found;
}

static void expect_frames_from_any_bit(test_bits bits, size_t frames, size_t stride) {
    for (size_t skipped = 0; skipped < FRAME; skipped += stride) {
        const test_bits found = find_frames(bits.data + skipped, frames * FRAME - skipped);
        const size_t first = skipped ? FRAME : 0;
        cr_assert_eq(found.count, frames * FRAME - first, "from bit %zu", skipped);
        cr_assert_arr_eq(found.data, bits.data + first, found.count, "from bit %zu", skipped);
        free(found.data);
    }
}

Test(apc, frames_are_found_from_any_bit) {
    const test_bits bits = encode_clip("hts2a");
    expect_frames_from_any_bit(bits, 20, 1);
    expect_frames_from_any_bit(bits, 6, 7);
    add_errors(bits, 0.02);
    expect_frames_from_any_bit(bits, 120, 23);
    free(bits.data);
}

Test(apc, bit_errors_near_the_end_are_not_taken_for_a_slip) {
    const test_bits bits = encode_clip("hts1a");
    add_errors(bits, 0.03);
    for (size_t frames = 10; frames <= 120; frames++)
        expect_frames_from_any_bit(bits, frames, FRAME);
    free(bits.data);
}

Test(apc, frames_are_found_in_silence_and_in_a_tone) {
    for (int i = 0; i < 2; i++) {
        const test_samples tone = test_tone(1000, 0.1 * i);
        const test_bits bits = test_converter_encode(apc, tone);
        const test_bits steady = {.data = bits.data + 10 * FRAME};
        expect_frames_from_any_bit(steady, 30, 11);
        free(tone.data);
        free(bits.data);
    }
}

Test(apc, a_slip_costs_one_frame_and_no_time) {
    const test_bits bits = encode_clip("hts1a");
    const int slips[] = {-100, -8, -1, 1, 8, 100};
    for (size_t i = 0; i < HFV_COUNT(slips); i++) {
        const size_t frame = 30 + 7 * i, at = frame * FRAME + 110, after = (frame + 1) * FRAME;
        test_bits slipped = {0};
        test_keep_bits(&slipped, bits.data, at);
        test_keep_bits(&slipped, bits.data + at - slips[i], bits.count - at + slips[i]);
        const test_bits found = find_frames(slipped.data, slipped.count);
        cr_assert_eq(found.count, bits.count);
        cr_expect_arr_eq(found.data, bits.data, frame * FRAME);
        cr_expect_arr_eq(found.data + after, bits.data + after, bits.count - after, "%d", slips[i]);
        free(slipped.data);
        free(found.data);
    }
    free(bits.data);
}

Test(apc, one_protected_error_in_every_frame_changes_no_sample) {
    const test_bits bits = encode_clip("hts1a");
    const test_samples clean = test_converter_decode(apc, bits);
    const int positions[] = {20, 36, 40, 56, 60, 76, 88, 92, 96, 100, 104, 108, 112, 120, 132, 136};
    for (size_t i = 0; i < bits.count / FRAME; i++)
        bits.data[i * FRAME + positions[i % HFV_COUNT(positions)] - 1] ^= 1;
    const test_samples corrected = test_converter_decode(apc, bits);
    cr_assert_eq(corrected.count, bits.count / FRAME * FRAME_SAMPLES_AT_8_KHZ);
    cr_expect_arr_eq(corrected.data, clean.data, clean.count * sizeof *clean.data);
    free(bits.data);
    free(clean.data);
    free(corrected.data);
}
