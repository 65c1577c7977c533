/* The 800 bit/s superframe against STANAG 4479, Annexes C and D. */
#include "tests/support/bit_text.h"
#include "tests/support/converter.h"
#include "vocoder/lpc800/reader.h"
#include "vocoder/lpc800/spectrum.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

TestSuite(lpc800_frame, .timeout = 120);

enum { BITS = 54, FRAMES = 3 };

typedef struct {
    hfv_lpc_frame of[FRAMES];
} three_frames;

static three_frames decode(hfv_lpc800_superframe superframe) {
    uint8_t bits[BITS];
    float log_ratios[BITS];
    hfv_lpc800_pack(&superframe, bits);
    for (int i = 0; i < BITS; i++) log_ratios[i] = bits[i] ? -1 : 1;
    hfv_lpc800_reader reader;
    hfv_lpc800_reader_init(&reader);
    hfv_lpc_frame frames[1 + FRAMES] = {hfv_lpc_silent_frame()};
    hfv_lpc800_read(&reader, log_ratios, false, frames + 1);
    return (three_frames){{frames[1], frames[2], frames[3]}};
}

Test(lpc800_frame, the_fields_lie_where_annex_d_puts_them) {
    const hfv_lpc800_superframe sent = {
        .level = 1, .contour = 3, .pitch = 0x107, .scheme = 6, .spectrum = 0xa000000f};
    uint8_t bits[BITS];
    hfv_lpc800_pack(&sent, bits);
    cr_expect(test_bits_spell(bits, "100001100011100000101111110000000000000000000000000101"));
    const hfv_lpc800_superframe read = hfv_lpc800_unpack(bits);
    cr_expect_arr_eq(&read, &sent, sizeof sent);
}

/* Worked out from Tables 7 to 12 by a separate program, in the standard's units. */
Test(lpc800_frame, each_of_the_eight_schemes_gives_its_known_spectra) {
    static const struct {
        uint32_t code;
        int log_area_ratios[FRAMES][HFV_LPC_ORDER];
    } answers[HFV_LPC800_SCHEMES] = {
        {0xf78f447a,
         {{7932, -2774, 6577, -8321, -342, -2078, 7988, 3163, -5178, -1649},
          {7932, -2774, 6577, -8321, -342, -2078, 7988, 3163, -5178, -1649},
          {7932, -2774, 6577, -8321, -342, -2078, 7988, 3163, -5178, -1649}}},
        {0xe68f20ae,
         {{14645, 11308, 507, -8868, -10362, -413, 364, -3889, 5229, 1081},
          {14645, 11308, 507, -8868, -10362, -413, 364, -3889, 5229, 1081},
          {8315, 10510, 1249, -7418, -8762, -3282, 34, -1374, 5329, 833}}},
        {0x8c1769b7,
         {{-2127, 3694, 2253, -3610, -1571, -5132, 5524, -6095, -4587, -516},
          {-2639, 4788, 3721, -3836, -2255, -4528, 4155, -6876, -3671, -32},
          {-2639, 4788, 3721, -3836, -2255, -4528, 4155, -6876, -3671, -32}}},
        {0x2c35c2c5,
         {{-5730, -8392, 3222, -1340, 2389, -3957, -8602, 453, 6424, 793},
          {-6112, -2352, -814, -2074, 2135, -2385, 230, -1816, -92, -1478},
          {-6495, 3688, -4850, -2807, 1881, -812, 9061, -4085, -6609, -3748}}},
        {0xf901d781,
         {{-13191, -20073, 8078, 8207, 99, -7700, 4157, -5249, -5257, -1199},
          {-12037, -19707, 6067, 6140, -52, -8147, 4379, -3582, -4406, -1113},
          {-10884, -19342, 4056, 4073, -203, -8594, 4602, -1914, -3554, -1026}}},
        {0xdb09f968,
         {{-1050, 1198, -8020, -5935, -3486, 946, 10619, -10102, -5762, -423},
          {381, 1034, -5481, -5115, -4342, 1230, 9654, -11113, -5533, -194},
          {1813, 870, -2942, -4296, -5199, 1514, 8688, -12123, -5303, 35}}},
        {0xb6fe2e57,
         {{829, 537, 4017, 5691, 2886, -3712, 2416, -6869, -5289, -2359},
          {829, 537, 4017, 5691, 2886, -3712, 2416, -6869, -5289, -2359},
          {18228, 3020, 16343, 151, -6458, -5614, -3592, -4260, 1312, -255}}},
        {0x9be9c1c8,
         {{491, -2363, 1592, -5888, -130, -4418, -6617, 1868, 6774, 813},
          {6551, -3420, 9713, 7585, 2549, -4593, -8271, -7024, 1745, 668},
          {6551, -3420, 9713, 7585, 2549, -4593, -8271, -7024, 1745, 668}}},
    };
    for (unsigned scheme = 0; scheme < HFV_LPC800_SCHEMES; scheme++) {
        const three_frames frames =
            decode((hfv_lpc800_superframe){.scheme = scheme, .spectrum = answers[scheme].code});
        for (int frame = 0; frame < FRAMES; frame++)
            for (int i = 0; i < HFV_LPC_ORDER; i++)
                cr_expect_float_eq(frames.of[frame].parameters[i] * 4096 / log(2),
                                   answers[scheme].log_area_ratios[frame][i], 1, "scheme %u",
                                   scheme);
    }
}

/* A wrong digit anywhere in Tables 9 to 12 would break one of these two. */
Test(lpc800_frame, the_eigenvectors_are_orthogonal_and_every_quantiser_is_symmetric) {
    const double unit = 4 * log(2) / 4096;
    for (int a = 0; a < HFV_LPC_ORDER; a++) {
        for (int b = 0; b <= a; b++) {
            double product = 0;
            for (int i = 0; i < HFV_LPC_ORDER; i++)
                product += hfv_lpc800_basis(i, a) / unit * hfv_lpc800_basis(i, b) / unit;
            cr_expect_float_eq(product, a == b, 0.00015);
        }
        for (int scheme = 0; scheme < HFV_LPC800_SCHEMES; scheme++) {
            const hfv_lpc800_quantiser *quantiser = &hfv_lpc800_schemes[scheme].quantisers[a];
            const float *values = quantiser->values;
            const int last = (1 << quantiser->bits) - 1;
            for (int i = 1; i <= last; i++)
                cr_expect(values[i] > values[i - 1] &&
                          values[i] + values[last - i] == values[0] + values[last]);
        }
    }
}

Test(lpc800_frame, voicing_and_pitch_follow_tables_2_and_3) {
    static const struct {
        unsigned code;
        int periods[FRAMES]; /* Zero where unvoiced. */
    } answers[] = {{0x000, {0, 0, 0}},      {0x001, {0, 0, 20}},      {0x01e, {0, 0, 114}},
                   {0x02f, {0, 47, 47}},    {0x05a, {90, 0, 0}},      {0x07f, {120, 120, 0}},
                   {0x081, {20, 20, 20}},   {0x0bc, {156, 156, 156}}, {0x0d5, {40, 39, 39}},
                   {0x12a, {84, 78, 76}},   {0x15f, {58, 58, 60}},    {0x196, {38, 39, 42}},
                   {0x1f3, {116, 120, 116}}};
    for (size_t i = 0; i < sizeof answers / sizeof *answers; i++) {
        const three_frames frames = decode((hfv_lpc800_superframe){.pitch = answers[i].code});
        float periods[FRAMES], weights[FRAMES];
        unsigned voicing = 0;
        for (int frame = 0; frame < FRAMES; frame++) {
            const hfv_lpc_frame *read = &frames.of[frame];
            cr_expect_eq(read->voiced[0] ? read->period : 0, answers[i].periods[frame], "code %#x",
                         answers[i].code);
            periods[frame] = read->period;
            weights[frame] = read->voiced[0];
            voicing |= (unsigned)read->voiced[0] << frame;
        }
        cr_expect_eq(hfv_lpc800_pitch_code(voicing, periods, weights), answers[i].code);
    }
}

Test(lpc800_frame, the_special_case_of_table_3_2_voices_only_the_two_ends) {
    const three_frames frames = decode((hfv_lpc800_superframe){.pitch = 0x1f});
    for (int half = 0; half < 2 * FRAMES; half++)
        cr_expect_eq(frames.of[half / 2].voiced[half % 2], half == 0 || half == 5);
    const float periods[FRAMES] = {150, 150, 150}, weights[FRAMES] = {0, 0, 1};
    cr_expect_eq(hfv_lpc800_pitch_code(4, periods, weights), 0x1e);
}

Test(lpc800_frame, each_contour_peaks_at_the_reference_frame_of_table_4) {
    const char *const reference_frames = "13322211331231121113133211311112";
    for (unsigned contour = 0; contour < HFV_LPC800_CONTOURS; contour++) {
        const three_frames frames =
            decode((hfv_lpc800_superframe){.level = 0x17, .contour = contour});
        cr_expect_float_eq(
            expf(frames.of[reference_frames[contour] - '1'].parameters[HFV_LPC_LEVEL]), 113, 0.01);
    }
    const three_frames frames = decode((hfv_lpc800_superframe){.level = 0x1f, .contour = 0x16});
    const double shares[FRAMES] = {0.58, 0.24, 1};
    for (int frame = 0; frame < FRAMES; frame++)
        cr_expect_float_eq(expf(frames.of[frame].parameters[HFV_LPC_LEVEL]), 468 * shares[frame],
                           0.01);
}

Test(lpc800_frame, speech_uses_every_scheme_and_only_listed_pitch_codes) {
    const test_samples speech = test_speech("ve9qrp_10s");
    const test_bits bits =
        test_converter_encode((test_converter){.codec = HFV_CODEC_LPC800}, speech);
    int uses[HFV_LPC800_SCHEMES] = {0};
    for (size_t at = 0; at < bits.count; at += BITS) {
        const hfv_lpc800_superframe sent = hfv_lpc800_unpack(bits.data + at);
        uses[sent.scheme]++;
        if (sent.pitch >= 128) cr_assert(sent.pitch % 64 >= 1 && sent.pitch % 64 <= 60);
        if (sent.pitch > 0 && sent.pitch < 128) cr_assert_neq(sent.pitch % 32, 0);
    }
    for (int scheme = 0; scheme < HFV_LPC800_SCHEMES; scheme++) cr_expect_gt(uses[scheme], 1);
    free(speech.data);
    free(bits.data);
}
