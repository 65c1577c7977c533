/* MIL-STD-188-113, Tables IX to XVII. */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "vocoder/apc/synthesis.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(apc_frame, .timeout = 60);

/* Tables XVI and XV: where each protected bit is sent, in the assumed order, and each check bit. */
static const int protected_positions[16] = {20,  40,  36,  60,  56,  120, 76, 88,
                                            136, 132, 112, 108, 104, 100, 96, 92};
static const int check_positions[5] = {140, 144, 148, 152, 156};

Test(apc_frame, pitch_periods_follow_table_9) {
    for (uint8_t code = 1; code <= 60; code++) {
        const int period = code <= 20 ? 19 + code : code <= 40 ? 2 * code - 2 : 4 * code - 84;
        cr_expect_eq(hfv_apc_decode_tau(code), period);
    }
    cr_expect_eq(hfv_apc_decode_tau(0), 0);
    cr_expect_eq(hfv_apc_decode_tau(61), 0);
}

Test(apc_frame, pitch_gains_follow_table_10) {
    static const int ends[] = {-1, 516, 725, 885, 975, 1025, 1115, 1275, 1500};
    static const uint8_t codes[] = {0, 1, 3, 2, 6, 7, 5, 4};
    static const float decoded[] = {0.406f, 0.616f, 0.825f, 0.945f, 1, 1.055f, 1.175f, 1.375f};
    for (size_t row = 0; row < HFV_COUNT(codes); row++) {
        cr_expect_eq(hfv_apc_code_alpha((float)(ends[row] + 1) / 1000), codes[row]);
        cr_expect_eq(hfv_apc_code_alpha((float)ends[row + 1] / 1000), codes[row]);
        cr_expect_eq(hfv_apc_decode_alpha(codes[row]), decoded[row]);
    }
    cr_expect_eq(hfv_apc_code_alpha(1.501f), 0);
    cr_expect_eq(hfv_apc_decode_model(&(hfv_apc_frame){.tau = 0, .alpha = 6}, 0).alpha, 0);
}

Test(apc_frame, reflection_coefficients_follow_table_11) {
    static const int ends[] = {937,  2031, 3124, 4218, 5312, 6093, 6874, 7655,
                               8280, 8749, 9062, 9374, 9530, 9687, 9843, 9999};
    static const int decoded[] = {313,  1406, 2500, 3593, 4688, 5625, 6406, 7187,
                                  7812, 8438, 8906, 9218, 9375, 9531, 9688, 9844};
    for (int index = -15; index <= 15; index++) {
        const int row = abs(index), sign = index < 0 ? -1 : 1;
        const int nearest = row ? ends[row - 1] + 1 : -ends[0];
        const uint8_t code = index & 31;
        cr_expect_eq(hfv_apc_code_rc((float)(sign * nearest) / 10000), code);
        cr_expect_eq(hfv_apc_code_rc((float)(sign * ends[row]) / 10000), code);
        cr_expect_float_eq(hfv_apc_decode_rc(code), sign * decoded[row] / 10000.0, 1e-6);
    }
    cr_expect_eq(hfv_apc_decode_rc(16), hfv_apc_decode_rc(17));
}

Test(apc_frame, levels_follow_tables_12_and_13) {
    static const float ends[] = {1,   3,   5,   7,   9,   11,  13,  15,  17,  19,  21,
                                 23,  25,  29,  33,  37,  43,  51,  59,  69,  81,  95,
                                 111, 129, 149, 173, 201, 235, 275, 323, 379, 9999};
    static const float decoded[] = {1,   2,   4,   6,   8,   10,  12,  14,  16,  18, 20,
                                    22,  24,  27,  31,  35,  40,  47,  55,  64,  75, 90,
                                    103, 120, 138, 160, 186, 216, 253, 296, 348, 408};
    for (uint8_t code = 0; code < 32; code++) {
        cr_expect_eq(hfv_apc_code_q(code ? ends[code - 1] + 1 : 0), code);
        cr_expect_eq(hfv_apc_code_q(ends[code]), code);
        cr_expect_eq(hfv_apc_decode_q(code), decoded[code]);
    }
    static const float segments[4][3] = {
        {0, 0.49f, 0.4f}, {0.5f, 0.99f, 0.7f}, {1, 1.59f, 1.3f}, {1.6f, 99, 1.8f}};
    for (uint8_t code = 0; code < 4; code++) {
        cr_expect_eq(hfv_apc_code_segq(segments[code][0]), code);
        cr_expect_eq(hfv_apc_code_segq(segments[code][1]), code);
        cr_expect_eq(hfv_apc_decode_segq(code), segments[code][2]);
    }
}

Test(apc_frame, levels_run_straight_between_the_centres_of_segments) {
    const hfv_apc_frame frame = {.q = 10, .segq = {3, 0, 0, 0, 0, 0, 0, 0, 0, 2}};
    const hfv_apc_model model = hfv_apc_decode_model(&frame, 18);
    for (int n = 0; n < 9; n++) cr_expect_float_eq(model.levels[n], 20 + 2 * n, 1e-4);
    for (int n = 10; n < 28; n++)
        cr_expect_float_eq(model.levels[n], 36 - 28.0 * (n - 9) / 19, 1e-4);
    for (int n = 9; n < 190; n += 19) cr_expect_eq(model.levels[n], 0);
    for (int n = 181; n < 190; n++) cr_expect_float_eq(model.levels[n], 26, 1e-4);
}

Test(apc_frame, reflections_become_a_predictor_as_in_appendix_f) {
    /* 0.25, -0.25, 0.5625 and -0.5625, worked through the recursion with exact fractions. */
    const hfv_apc_model model = hfv_apc_decode_model(&(hfv_apc_frame){.rc = {2, 30, 5, 27}}, 0);
    const double expected[] = {197.0 / 256, -2725.0 / 4096, 837.0 / 1024, -9.0 / 16};
    for (int i = 0; i < 4; i++) cr_expect_float_eq(model.predictor[i], expected[i], 1e-6);
}

/* The position, from 1, of the one bit that is set apart from the check bits. */
static int lone_position(const hfv_apc_frame *frame) {
    uint8_t bits[HFV_APC_FRAME_BITS];
    hfv_apc_frame_pack(frame, bits);
    for (int i = 0; i < 5; i++) bits[check_positions[i] - 1] = 0;
    int position = 0, ones = 0;
    for (int i = 0; i < HFV_APC_FRAME_BITS; i++) {
        ones += bits[i];
        if (bits[i]) position = i + 1;
    }
    return ones <= 1 ? position : -1;
}

Test(apc_frame, parameters_have_the_positions_of_table_15) {
    static const int rc[4][5] = {
        {4, 8, 12, 16, 20}, {24, 28, 32, 36, 40}, {44, 48, 52, 56, 60}, {64, 68, 72, 76, 120}};
    static const int q[5] = {116, 124, 128, 132, 136};
    for (int bit = 0; bit < 6; bit++) {
        const uint8_t code = (uint8_t)(1 << bit);
        cr_expect_eq(lone_position(&(hfv_apc_frame){.tau = code}), 92 + 4 * bit);
        if (bit < 5) cr_expect_eq(lone_position(&(hfv_apc_frame){.q = code}), q[bit]);
        if (bit < 3) cr_expect_eq(lone_position(&(hfv_apc_frame){.alpha = code}), 80 + 4 * bit);
        for (int i = 0; i < 4 && bit < 5; i++) {
            hfv_apc_frame frame = {0};
            frame.rc[i] = code;
            cr_expect_eq(lone_position(&frame), rc[i][bit]);
        }
        for (int i = 0; i < 10 && bit < 2; i++) {
            hfv_apc_frame frame = {0};
            frame.segq[i] = code;
            cr_expect_eq(lone_position(&frame), 160 + 8 * i + 4 * bit);
        }
    }
    cr_expect_eq(lone_position(&(hfv_apc_frame){.sync = true}), 240);
}

Test(apc_frame, error_bits_have_the_positions_of_table_15) {
    /* The table counts down from each of these, nine bits in every twelve positions. */
    static const int firsts[20] = {8,  27, 46, 65, 84, 103, 122, 141, 160, 179,
                                   18, 37, 56, 75, 94, 113, 132, 151, 170, 189};
    static const int places[9] = {1, 2, 3, 5, 6, 7, 9, 10, 11};
    int positions[HFV_APC_FRAME_SAMPLES] = {0};
    for (int run = 0; run < 20; run++)
        for (int i = 0; i < 9; i++) positions[firsts[run] - i] = 12 * run + places[i];
    for (int n = 0; n < HFV_APC_FRAME_SAMPLES; n++) {
        hfv_apc_frame frame = {0};
        frame.positive[n] = true;
        cr_expect_eq(lone_position(&frame), positions[n], "E%d", n);
    }
}

Test(apc_frame, each_parity_word_inverts_the_bit_of_table_17) {
    enum { NONE = -1 };
    static const int inverted[32] = {
        NONE, NONE, NONE, 8, NONE, 2,    NONE, 12,   NONE, 13,   NONE, 0,    14, 9,    10,   NONE,
        NONE, 11,   6,    7, 1,    NONE, 5,    NONE, 15,   NONE, 3,    NONE, 4,  NONE, NONE, NONE};
    for (uint8_t parity_word = 0; parity_word < 32; parity_word++) {
        uint16_t data = 0;
        hfv_hamming_21_16_correct(&data, parity_word);
        cr_expect_eq(data, inverted[parity_word] == NONE ? 0 : 1 << inverted[parity_word]);
    }
}

static void make_random_frame(hfv_random *random, uint8_t bits[HFV_APC_FRAME_BITS]) {
    static const int fields[5][8] = {{0, 2, 7, 8, 9, 11, 12, 13},
                                     {0, 3, 5, 6, 7, 8, 10, 12},
                                     {1, 2, 4, 5, 9, 10, 12, 14},
                                     {0, 3, 4, 9, 10, 13, 14, 15},
                                     {1, 3, 4, 5, 6, 7, 11, 15}};
    for (int i = 0; i < HFV_APC_FRAME_BITS; i++) bits[i] = hfv_random_bits(random) & 1;
    for (int check = 0; check < 5; check++) {
        uint8_t parity = 0;
        for (int i = 0; i < 8; i++) parity ^= bits[protected_positions[fields[check][i]] - 1];
        bits[check_positions[check] - 1] = parity;
    }
}

Test(apc_frame, any_one_error_in_the_protected_or_check_bits_is_corrected) {
    hfv_random random = hfv_random_start(1, 0);
    for (int trial = 0; trial < 100; trial++) {
        uint8_t sent[HFV_APC_FRAME_BITS], bits[HFV_APC_FRAME_BITS];
        make_random_frame(&random, sent);
        hfv_apc_frame frame;
        cr_assert_eq(hfv_apc_frame_unpack(sent, &frame), HFV_WORD_INTACT);
        for (int i = 0; i < 21; i++) {
            memcpy(bits, sent, sizeof bits);
            bits[(i < 16 ? protected_positions[i] : check_positions[i - 16]) - 1] ^= 1;
            cr_assert_eq(hfv_apc_frame_unpack(bits, &frame), HFV_WORD_CORRECTED);
            hfv_apc_frame_pack(&frame, bits);
            cr_assert_arr_eq(bits, sent, sizeof bits);
        }
    }
}
