#include "dsp/maths.h"
#include "dsp/random.h"
#include "fec/bch.h"
#include "fec/golay.h"
#include "fec/reed_solomon.h"
#include "tests/support/bit_text.h"

#include <criterion/criterion.h>
#include <fec.h>
#include <string.h>

TestSuite(golay, .timeout = 60);
TestSuite(bch, .timeout = 60);
TestSuite(reed_solomon, .timeout = 60);

static void add_noise(hfv_random *random, const uint8_t *bits, int count, double mean,
                      float *log_ratios) {
    for (int i = 0; i < count; i++)
        log_ratios[i] =
            (float)((bits[i] ? -mean : mean) + sqrt(2 * mean) * hfv_random_gaussian(random));
}

static void make_noise(hfv_random *random, int count, double size, float *log_ratios) {
    for (int i = 0; i < count; i++) log_ratios[i] = (float)(size * hfv_random_gaussian(random));
}

Test(golay, encodes_the_known_answers) {
    cr_expect_eq(hfv_golay_encode(0x800), 0x800D71);
    cr_expect_eq(hfv_golay_encode(0x001), 0x001AE3);
    cr_expect_eq(hfv_golay_encode(0xABC), 0xABC21E);
}

Test(golay, corrects_three_errors_and_detects_four) {
    hfv_random random = hfv_random_start(1, 0);
    for (uint32_t data = 0; data < 4096; data++) {
        const int count = (int)data % 5;
        uint32_t errors = 0;
        while (__builtin_popcount(errors) < count) errors |= 1U << hfv_random_bits(&random) % 24;
        const uint32_t sent = hfv_golay_encode(data);
        uint32_t word = sent ^ errors;
        cr_assert_eq(hfv_golay_syndrome(word) == 0, count == 0);
        float signs[24];
        for (int i = 0; i < 24; i++) signs[i] = word >> (23 - i) & 1 ? -1 : 1;
        cr_assert_eq(hfv_golay_best(signs, &word), 24 - 2 * count);
        if (count < 4) cr_assert_eq(word, sent);
    }
}

Test(golay, soft_decoding_equals_a_search_of_all_4096_words) {
    hfv_random random = hfv_random_start(2, 0);
    for (int trial = 0; trial < 100; trial++) {
        float in[24], extrinsic[24], most = 0;
        double sums[24][2] = {{0}}, any_bits = 1;
        make_noise(&random, 24, 0.1 * (1 + trial), in);
        for (int i = 0; i < 24; i++) {
            in[i] = hfv_clampf(in[i], -HFV_GOLAY_MAX_LOG_RATIO, HFV_GOLAY_MAX_LOG_RATIO);
            any_bits *= cosh(in[i] / 2.0);
        }
        for (uint32_t data = 0; data < 4096; data++) {
            const uint32_t word = hfv_golay_encode(data);
            float sum = 0;
            for (int i = 0; i < 24; i++) sum += word >> (23 - i) & 1 ? -in[i] : in[i];
            for (int i = 0; i < 24; i++) sums[i][word >> (23 - i) & 1] += exp(sum / 2.0) / 4096;
            most = hfv_maxf(most, sum);
        }
        uint32_t word;
        cr_assert_float_eq(hfv_golay_best(in, &word), most, 1e-3);
        cr_assert_eq(hfv_golay_syndrome(word), 0);
        const double evidence = log((sums[0][0] + sums[0][1]) / any_bits);
        cr_assert_float_eq(hfv_golay_evidence(in), evidence, 0.01);
        cr_assert_float_eq(hfv_golay_soften(in, extrinsic), evidence, 0.01);
        for (int i = 0; i < 24; i++)
            cr_assert_float_eq(in[i] + extrinsic[i], log(sums[i][0] / sums[i][1]), 0.01);
    }
}

static const hfv_bch_message known_message = {
    11, {0x01, 0x23, 0x45, 0x67, 0x89, 0xAB, 0xCD, 0xEF, 0x01, 0x23, 0x45, 0x67, 0x89, 0xA0}};

Test(bch, encodes_the_known_answer) {
    uint8_t word[HFV_BCH_BITS];
    hfv_bch_encode(&known_message, word);
    cr_expect(test_bits_spell(
        word,
        "110100000001001000110100010101100111100010011010101111001101111011110000000100100011"
        "010001010110011110001001101000000000000000001110001100001000100101111000010000111011"
        "001010101011101011010001111001111101101000011011010100000011010101001011110011001010"));
}

Test(bch, decodes_beyond_the_18_errors_of_a_hard_decoder) {
    hfv_random random = hfv_random_start(3, 0);
    hfv_osd *decoder = hfv_bch_decoder_create();
    uint8_t word[HFV_BCH_BITS];
    hfv_bch_encode(&known_message, word);
    int decoded = 0;
    for (int trial = 0; trial < 40; trial++) {
        float log_ratios[HFV_BCH_BITS];
        add_noise(&random, word, HFV_BCH_BITS, 3.6, log_ratios); /* 23 errors on average. */
        hfv_bch_message found;
        if (!hfv_bch_decode(decoder, log_ratios, HFV_OSD_MAX_EFFORT, &found)) continue;
        decoded++;
        cr_assert_eq(found.control, known_message.control);
        cr_assert_arr_eq(found.mi, known_message.mi, HFV_MI_BYTES);
    }
    cr_expect_geq(decoded, 35);
    hfv_osd_destroy(decoder);
}

Test(bch, refuses_silence_and_noise_of_any_size) {
    hfv_random random = hfv_random_start(4, 0);
    hfv_osd *decoder = hfv_bch_decoder_create();
    const double sizes[] = {0, 1e-6, 1, 5, 1e3, 1e30, INFINITY, NAN};
    for (size_t trial = 0; trial < 20 * HFV_COUNT(sizes); trial++) {
        float log_ratios[HFV_BCH_BITS];
        make_noise(&random, HFV_BCH_BITS, sizes[trial % HFV_COUNT(sizes)], log_ratios);
        cr_assert_not(hfv_bch_decode(decoder, log_ratios, 2, &(hfv_bch_message){0}));
    }
    hfv_osd_destroy(decoder);
}

Test(reed_solomon, encodes_the_known_answer) {
    const uint8_t known[HFV_RS_SYMBOLS] = {18, 55, 22, 12, 35, 62, 19, 48, 19, 20, 10, 53, 53, 40,
                                           50, 28, 22, 34, 52, 7,  44, 61, 20, 12, 12, 51, 52};
    uint8_t bits[HFV_RS_BITS], word[HFV_RS_SYMBOLS];
    test_bits_from_text("010010111011011010001100110001011111110010000011110010", bits);
    hfv_rs_encode_bits(bits);
    hfv_rs_pack(bits, HFV_RS_SYMBOLS, word);
    cr_expect_arr_eq(word, known, sizeof known);
}

Test(reed_solomon, corrects_errors_and_erasures_as_libfec_does) {
    hfv_random random = hfv_random_start(5, 0);
    void *peer = init_rs_char(6, 0x43, 1, 1, 18, 36);
    for (int trial = 0; trial < 2000; trial++) {
        uint8_t sent[HFV_RS_SYMBOLS], ours[HFV_RS_SYMBOLS], theirs[HFV_RS_SYMBOLS];
        for (int i = 0; i < HFV_RS_DATA_SYMBOLS; i++)
            sent[i] = ours[i] = hfv_random_bits(&random) % 64;
        encode_rs_char(peer, sent, sent + HFV_RS_DATA_SYMBOLS);
        hfv_rs_encode(ours);
        cr_assert_arr_eq(ours, sent, sizeof sent);

        const int erasures = trial % 19, errors = trial / 19 % ((18 - erasures) / 2 + 2);
        int places[HFV_RS_SYMBOLS], count = 0;
        uint32_t hit = 0, erased = 0;
        while (count < erasures + errors) {
            const int place = (int)(hfv_random_bits(&random) % HFV_RS_SYMBOLS);
            if (hit >> place & 1) continue;
            hit |= 1U << place;
            if (count < erasures) erased = hit;
            places[count++] = place;
            ours[place] ^= 1 + hfv_random_bits(&random) % 63;
        }
        memcpy(theirs, ours, sizeof ours);
        const int corrected = hfv_rs_correct(ours, erased);
        if (2 * errors + erasures <= 18) {
            cr_assert_eq(corrected, errors);
            cr_assert_arr_eq(ours, sent, sizeof sent);
        } else if (corrected < 0) {
            cr_assert_arr_eq(ours, theirs, sizeof ours);
            continue;
        }
        cr_assert_geq(decode_rs_char(peer, theirs, places, erasures), 0);
        cr_assert_arr_eq(ours, theirs, sizeof ours);
    }
    free_rs_char(peer);
}

/* Gives how many of 200 words were decoded with little doubt, and requires them to be right. */
static int count_sure_words(double mean, float scale, int erased_symbols, int effort) {
    hfv_random random = hfv_random_start(6, 0);
    hfv_osd *decoder = hfv_rs_decoder_create();
    int sure = 0;
    for (int trial = 0; trial < 200; trial++) {
        uint8_t sent[HFV_RS_BITS], found[HFV_RS_BITS];
        float log_ratios[HFV_RS_BITS];
        for (int i = 0; i < HFV_RS_DATA_BITS; i++) sent[i] = hfv_random_bits(&random) & 1;
        hfv_rs_encode_bits(sent);
        add_noise(&random, sent, HFV_RS_BITS, mean, log_ratios);
        for (int i = 0; i < HFV_RS_BITS; i++)
            log_ratios[i] *= i < erased_symbols * HFV_RS_SYMBOL_BITS ? 0 : scale;
        if (hfv_osd_decode(decoder, log_ratios, effort, found).doubt > 0.01) continue;
        cr_assert_arr_eq(found, sent, sizeof sent);
        sure++;
    }
    hfv_osd_destroy(decoder);
    return sure;
}

Test(reed_solomon, more_effort_decodes_more_words) {
    int before = 0;
    for (int effort = 0; effort <= 3; effort++) {
        const int sure = count_sure_words(2, 1, 0, effort);
        cr_expect_gt(sure, before, "effort %d", effort);
        before = sure;
    }
    cr_expect_geq(before, 160);
}

Test(reed_solomon, the_scale_of_the_log_ratios_hardly_matters) {
    const int sure = count_sure_words(2, 1, 0, 2);
    cr_expect_leq(abs(count_sure_words(2, 0.5f, 0, 2) - sure), 2);
    cr_expect_leq(abs(count_sure_words(2, 8, 0, 2) - sure), 2);
}

Test(reed_solomon, is_sure_only_while_enough_symbols_are_left) {
    cr_expect_eq(count_sure_words(50, 1, 16, 1), 200);
    cr_expect_eq(count_sure_words(50, 1, 18, 1), 0);
    cr_expect_eq(count_sure_words(50, 1, 27, 1), 0);
}
