/* LPC-10's frames against the tables of STANAG 4198, Annex C. */
#include "dsp/random.h"
#include "tests/support/converter.h"
#include "vocoder/lpc10/reader.h"
#include "vocoder/lpc10_evidence.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

TestSuite(lpc10_frame, .timeout = 120);

enum { BITS = 54, UNVOICED = 0, TRANSITION = 127, PERIOD_50 = 52 };
static const test_converter lpc10 = {.codec = HFV_CODEC_LPC10};

/* Table 4, as a field and its bit. A to J are K1 to K10, and U is unused. */
static const char voiced_order[] =
    "A0 B0 C0 P0 R0 A1 B1 C1 P1 R1 A2 D0 C2 R2 P2 D1 A3 B2 C3 D2 R3 A4 B3 C4 D3 R4 P3 "
    "B4 G0 H0 P4 D4 E0 F0 G1 J0 H1 E1 F1 G2 I0 P5 E2 F2 J1 H2 P6 I1 E3 F3 G3 I2 H3 S0";
static const char unvoiced_order[] =
    "A0 B0 C0 P0 R0 A1 B1 C1 P1 R1 A2 D0 C2 R2 P2 D1 A3 B2 C3 D2 R3 A4 B3 C4 D3 R4 P3 "
    "B4 C5 R5 P4 D4 A5 B5 C6 D5 R6 A6 B6 C7 D6 P5 A7 B7 U0 R7 P6 D7 A8 B8 C8 D8 R8 S0";

/* Table 16. */
static const int parities[16] = {0, 7, 11, 12, 13, 10, 6, 1, 14, 9, 5, 2, 3, 4, 8, 15};

/* Table 18: 0 is unvoiced, 1 a transition, 3 invalid. */
static const int periods[128] = {
    0,   0,  0,   3,   0,   3,   3,   31, 0,  3,   3,   21,  3,  3,   29,  30, 0,  3,   3,
    20,  3,  25,  27,  26,  3,   23,  58, 22, 3,   24,  28,  3,  0,   3,   3,  3,  3,   39,
    33,  32, 3,   37,  35,  36,  3,   38, 34, 3,   3,   42,  46, 44,  50,  40, 48, 3,   54,
    3,   56, 3,   52,  3,   3,   1,   0,  3,  3,   108, 3,   78, 100, 104, 3,  84, 92,  88,
    156, 80, 96,  3,   3,   74,  70,  72, 66, 76,  68,  3,   62, 3,   60,  3,  64, 3,   3,
    1,   3,  116, 132, 112, 148, 152, 3,  3,  140, 3,   136, 3,  144, 3,   3,  1,  124, 120,
    128, 3,  3,   3,   3,   1,   3,   3,  3,  1,   3,   1,   1,  1};

typedef struct {
    int of['Z' + 1];
} fields;

static fields unpack(const char *order, const uint8_t *bits) {
    fields frame = {0};
    for (int i = 0; i < BITS; i++)
        frame.of[(int)order[3 * i]] |= bits[i] << (order[3 * i + 1] - '0');
    return frame;
}

static void pack(fields frame, float *log_ratios) {
    const bool voiced = periods[frame.of['P']] > 1;
    const char *order = voiced ? voiced_order : unvoiced_order;
    for (const char *name = "ABCDR"; *name && !voiced; name++) {
        int *code = &frame.of[(int)*name];
        *code = (*code & 31) | parities[(*code & 31) >> 1] << 5;
    }
    for (int i = 0; i < BITS; i++)
        log_ratios[i] =
            (unsigned)frame.of[(int)order[3 * i]] >> (order[3 * i + 1] - '0') & 1 ? -1 : 1;
}

typedef struct {
    hfv_lpc10_reader reader;
    hfv_lpc_frame frames[2]; /* The one before the newest is final. */
    int count;
} listener;

static listener *start_listening(void) {
    static listener ear;
    hfv_lpc10_reader_init(&ear.reader);
    ear.frames[1] = hfv_lpc_silent_frame();
    ear.count = 0;
    return &ear;
}

/* `wrong_bit` counts from 0, and is -1 for none. Returns the frame before this one. */
static hfv_lpc_frame hear(listener *ear, fields frame, int wrong_bit) {
    float log_ratios[BITS];
    frame.of['S'] = ear->count++ % 2;
    pack(frame, log_ratios);
    if (wrong_bit >= 0) log_ratios[wrong_bit] *= -1;
    ear->frames[0] = ear->frames[1];
    hfv_lpc10_read(&ear->reader, log_ratios, false, &ear->frames[1]);
    return ear->frames[0];
}

static hfv_lpc_frame hear_steadily(listener *ear, fields frame) {
    for (int i = 0; i < 4; i++) hear(ear, frame, -1);
    return ear->frames[0];
}

static double reflection_of(hfv_lpc_frame frame, int i) {
    return tanh(frame.parameters[i] / 2.0);
}

Test(lpc10_frame, every_reflection_coefficient_decodes_by_its_table) {
    static const double table_6[16] = {0.0313, 0.1406, 0.2500, 0.3593, 0.4688, 0.5625,
                                       0.6406, 0.7187, 0.7812, 0.8438, 0.8906, 0.9218,
                                       0.9375, 0.9531, 0.9688, 0.9844};
    static const struct {
        int count;
        double values[32];
    } tables_8_to_15[] = {
        {32, {-0.6033, -0.5598, -0.5164, -0.4729, -0.4295, -0.3860, -0.3426, -0.2991,
              -0.2557, -0.2122, -0.1687, -0.1253, -0.0818, -0.0384, 0.0051,  0.0485,
              0.0920,  0.1355,  0.1789,  0.2224,  0.2658,  0.3093,  0.3527,  0.3962,
              0.4396,  0.4831,  0.5266,  0.5700,  0.6135,  0.6569,  0.7004,  0.7438}},
        {32, {-0.7774, -0.7383, -0.6993, -0.6602, -0.6211, -0.5821, -0.5430, -0.5040,
              -0.4649, -0.4258, -0.3868, -0.3477, -0.3086, -0.2696, -0.2305, -0.1914,
              -0.1524, -0.1133, -0.0743, -0.0352, 0.0039,  0.0429,  0.0820,  0.1211,
              0.1601,  0.1992,  0.2382,  0.2773,  0.3164,  0.3554,  0.3945,  0.4336}},
        {16,
         {-0.6358, -0.5635, -0.4912, -0.4190, -0.3467, -0.2744, -0.2022, -0.1299, -0.0577, 0.0146,
          0.0869, 0.1591, 0.2314, 0.3037, 0.3759, 0.4482}},
        {16,
         {-0.7315, -0.6631, -0.5948, -0.5264, -0.4581, -0.3897, -0.3213, -0.2530, -0.1846, -0.1162,
          -0.0479, 0.0205, 0.0888, 0.1572, 0.2256, 0.2939}},
        {16,
         {-0.5762, -0.5098, -0.4434, -0.3770, -0.3106, -0.2442, -0.1778, -0.1114, -0.0450, 0.0214,
          0.0878, 0.1542, 0.2206, 0.2870, 0.3534, 0.4198}},
        {16,
         {-0.6539, -0.5865, -0.5191, -0.4517, -0.3843, -0.3169, -0.2496, -0.1822, -0.1148, -0.0474,
          0.0200, 0.0874, 0.1548, 0.2222, 0.2895, 0.3569}},
        {8, {-0.3634, -0.2462, -0.1290, -0.0118, 0.1054, 0.2226, 0.3398, 0.4570}},
        {4, {-0.4043, -0.2129, -0.0215, 0.1699}}};
    listener *ear = start_listening();
    for (int k = 0; k < HFV_LPC_ORDER; k++) {
        const int half = k < 2 ? 16 : tables_8_to_15[k - 2].count / 2;
        for (int index = -half + (k < 2); index < half; index++) {
            fields frame = {.of = {['P'] = PERIOD_50, ['R'] = 15}};
            frame.of['A' + k] = index;
            const double wanted = k < 2 ? copysign(table_6[abs(index)], index)
                                        : tables_8_to_15[k - 2].values[index + half];
            cr_expect_float_eq(reflection_of(hear_steadily(ear, frame), k), wanted, 0.0003,
                               "K%d, index %d", k + 1, index);
        }
    }
}

Test(lpc10_frame, every_level_lies_within_its_step_of_table_5) {
    static const int levels[64] = {0,   0,   1,   1,   2,   2,   3,   3,   4,   4,   5,   5,   6,
                                   6,   7,   7,   8,   8,   9,   10,  11,  12,  13,  15,  16,  17,
                                   19,  21,  23,  25,  27,  30,  32,  35,  39,  42,  46,  51,  55,
                                   60,  66,  72,  79,  86,  94,  103, 113, 123, 135, 147, 164, 176,
                                   192, 210, 230, 251, 275, 300, 328, 359, 392, 428, 468, 512};
    listener *ear = start_listening();
    for (int code = 0; code < 32; code++) {
        const fields frame = {.of = {['R'] = code}};
        const double rms = exp((double)hear_steadily(ear, frame).parameters[HFV_LPC_LEVEL]);
        cr_expect_float_eq(rms, levels[2 * code + 1], 0.51, "code %d", code);
    }
}

Test(lpc10_frame, every_pitch_code_decodes_by_table_18) {
    for (int code = 0; code < 128; code++) {
        if (periods[code] == 3) continue;
        listener *ear = start_listening();
        const hfv_lpc_frame frame = hear_steadily(ear, (fields){.of = {['P'] = code, ['R'] = 15}});
        cr_expect_eq(frame.voiced[0] + frame.voiced[1], periods[code] < 2 ? periods[code] : 2,
                     "code %d", code);
        if (periods[code] > 1) cr_expect_float_eq(frame.period, periods[code], 0.01);
    }
}

Test(lpc10_frame, a_transition_takes_its_direction_and_pitch_from_its_neighbours) {
    listener *ear = start_listening();
    const fields transition = {.of = {['P'] = TRANSITION, ['R'] = 15}};
    const fields voiced = {.of = {['P'] = PERIOD_50, ['R'] = 15}}, unvoiced = {.of = {['R'] = 15}};
    hear_steadily(ear, unvoiced);
    hear(ear, transition, -1);
    const hfv_lpc_frame onset = hear(ear, voiced, -1);
    cr_expect(!onset.voiced[0] && onset.voiced[1]);
    cr_expect_float_eq(onset.period, 50, 0.01);
    hear(ear, transition, -1);
    const hfv_lpc_frame end = hear(ear, unvoiced, -1);
    cr_expect(end.voiced[0] && !end.voiced[1]);
    cr_expect_float_eq(end.period, 50, 0.01);
}

Test(lpc10_frame, any_one_error_in_the_protected_bits_of_an_unvoiced_frame_is_corrected) {
    const fields frame = {.of = {['A'] = -5, ['B'] = 3, ['C'] = 7, ['D'] = -2, ['R'] = 13}};
    for (int bit = 0; bit < BITS; bit++) {
        if (unvoiced_order[3 * bit + 1] == '0' && unvoiced_order[3 * bit] != 'P') continue;
        listener *ear = start_listening();
        const hfv_lpc_frame wanted = hear_steadily(ear, frame);
        hear(ear, frame, bit);
        const hfv_lpc_frame heard = hear(ear, frame, -1);
        cr_expect(!hfv_lpc_is_voiced(&heard));
        for (int i = 0; i < HFV_LPC_PARAMETERS; i++)
            cr_expect_float_eq(heard.parameters[i], wanted.parameters[i], 0.01, "bit %d", bit + 1);
    }
}

Test(lpc10_frame, a_gross_error_is_smoothed_once_errors_are_common_and_not_before) {
    enum { TOP_LEVEL_BIT = 25, SYNC_BIT = 53 };
    const fields frame = {.of = {['P'] = PERIOD_50, ['A'] = 6, ['R'] = 10}};
    for (int errors = 0; errors < 2; errors++) {
        listener *ear = start_listening();
        for (int i = 0; i < 40; i++) hear(ear, frame, errors && i % 10 == 0 ? SYNC_BIT : -1);
        hear(ear, frame, TOP_LEVEL_BIT);
        const double rms = exp((double)hear(ear, frame, -1).parameters[HFV_LPC_LEVEL]);
        cr_expect_float_eq(rms, errors ? 12 : 210, 2);
    }
}

Test(lpc10_frame, every_frame_sent_is_lawful) {
    const test_samples speech = test_speech("ve9qrp_10s");
    const test_bits bits = test_converter_encode(lpc10, speech);
    int kinds[3] = {0};
    for (size_t number = 0; number < bits.count / BITS; number++) {
        const fields frame = unpack(unvoiced_order, bits.data + number * BITS);
        const int pitch = frame.of['P'], period = periods[pitch];
        cr_assert_eq(frame.of['S'], (int)(number % 2));
        cr_assert(period >= 20 || pitch == UNVOICED || pitch == TRANSITION);
        cr_assert(frame.of['A'] % 32 != 16 && frame.of['B'] % 32 != 16, "Table 7 has no -16");
        kinds[period < 2 ? period : 2]++;
        for (const char *name = "ABCDR"; *name && period < 2; name++)
            cr_assert_eq(frame.of[(int)*name] >> 5, parities[frame.of[(int)*name] % 32 >> 1]);
    }
    cr_expect(kinds[0] > 50 && kinds[1] > 1 && kinds[2] > 100, "%d %d %d", kinds[0], kinds[1],
              kinds[2]);
    free(speech.data);
    free(bits.data);
}

/* The mean evidence of a frame, with each bit sent as 1 or -1 in Gaussian noise. */
static double mean_evidence(test_bits bits, double noise_rms) {
    hfv_random random = hfv_random_start(1, 0);
    float frames[2][BITS];
    const size_t count = bits.count / BITS;
    double sum = 0;
    for (size_t n = 0; n < count; n++) {
        for (int i = 0; i < BITS; i++) {
            const double value =
                1 - 2 * bits.data[n * BITS + i] + noise_rms * hfv_random_gaussian(&random);
            frames[n % 2][i] = (float)(2 * value / (noise_rms * noise_rms));
        }
        sum += hfv_lpc10_evidence(frames[n % 2], n > 0 ? frames[1 - n % 2] : NULL);
    }
    return sum / (double)count;
}

Test(lpc10_frame, speech_and_silence_are_evidence_of_lpc10) {
    const test_samples speech = test_speech("hts2a");
    const test_bits spoken = test_converter_encode(lpc10, speech);
    cr_expect_gt(mean_evidence(spoken, 0.1), 5);
    cr_expect_gt(mean_evidence(spoken, 1), 0.7);
    memset(speech.data, 0, speech.count * sizeof *speech.data);
    const test_bits silent = test_converter_encode(lpc10, speech);
    cr_expect_gt(mean_evidence(silent, 0.1), 12, "%g", mean_evidence(silent, 0.1));
    free(speech.data);
    free(spoken.data);
    free(silent.data);
}

Test(lpc10_frame, random_bits_and_idle_lines_are_evidence_against_it) {
    static uint8_t data[200 * BITS];
    const double shares_of_ones[] = {0, 0.5, 1};
    hfv_random random = hfv_random_start(2, 0);
    for (int trial = 0; trial < 3; trial++) {
        for (size_t i = 0; i < sizeof data; i++)
            data[i] = hfv_random_uniform(&random) < shares_of_ones[trial];
        cr_expect_lt(mean_evidence((test_bits){.data = data, .count = sizeof data}, 0.1), -4);
    }
    const float unknown[BITS] = {0};
    cr_expect_float_eq(hfv_lpc10_evidence(unknown, unknown), 0, 0.01);
}
