/* MIL-STD-188-113, Tables I and II. The measured limits are in test_converters.c. */
#include "tests/support/converter.h"
#include "vocoder/ulaw/ulaw.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(ulaw, .timeout = 60);

enum { POSITIVE = 0x80 };

static uint8_t code_of(double amplitude) {
    return hfv_ulaw_compress((float)(amplitude / HFV_ULAW_FULL_SCALE));
}

static double amplitude_of(int code) {
    return hfv_ulaw_expand((uint8_t)code) * HFV_ULAW_FULL_SCALE;
}

static void expect_interval(int from, int to, int code, int decoded) {
    const double last = to - 0.01;
    cr_expect(code_of(from) == code && code_of(last) == code, "%d to %d", from, to);
    cr_expect_eq(amplitude_of(code), decoded);

    const int negative = code - POSITIVE, sent = negative ? negative : 0x02;
    cr_expect(code_of(from ? -from : -0.01) == sent && code_of(-last) == sent, "-%d", from);
    cr_expect_eq(amplitude_of(negative), -decoded);
}

Test(ulaw, every_interval_has_the_code_and_midpoint_of_tables_1_and_2) {
    static const int segment_ends[] = {31, 95, 223, 479, 991, 2015, 4063, 8159};
    expect_interval(0, 1, 0xFF, 0);
    int from = 1, code = 0xFE;
    for (int segment = 0; segment < 8; segment++)
        for (const int width = 2 << segment; from < segment_ends[segment]; from += width)
            expect_interval(from, from + width, code--, from + width / 2);
    cr_expect_eq(code + 1, POSITIVE);
}

Test(ulaw, overload_takes_the_outermost_codes_and_never_the_all_zero_one) {
    cr_expect_eq(hfv_ulaw_compress(1), 0x80);
    cr_expect_eq(hfv_ulaw_compress(1e5f), 0x80);
    cr_expect_eq(hfv_ulaw_compress(-1), 0x02);
    cr_expect_eq(hfv_ulaw_compress(-1e5f), 0x02);
}

Test(ulaw, the_polarity_bit_is_sent_first) {
    uint8_t data[] = {1, 0, 1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 1, 0};
    const test_samples speech = test_converter_decode((test_converter){.codec = HFV_CODEC_ULAW},
                                                      (test_bits){.data = data, .count = 16});
    cr_assert_eq(speech.count, 2);
    cr_expect_eq(speech.data[0] * HFV_ULAW_FULL_SCALE, 1663);
    cr_expect_eq(speech.data[1] * HFV_ULAW_FULL_SCALE, -7519);
    free(speech.data);
}
