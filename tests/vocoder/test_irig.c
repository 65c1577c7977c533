#include "dsp/maths.h"
#include "dsp/random.h"
#include "vocoder/irig/plan.h"
#include "vocoder/irig/sync.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(irig, .timeout = 60);

Test(irig, the_plan_is_that_of_the_worked_example) {
    hfv_irig_plan plan;
    cr_assert(hfv_irig_make_plan(100, 12, 160, 16000, &plan));
    cr_expect_eq(plan.words, 14);
    cr_expect_eq(plan.even_words, 16);
    cr_expect_eq(hfv_irig_cvsd_rate_bps(100, 12, plan.words), 16800);
    cr_expect_eq(hfv_irig_cvsd_rate_bps(100, 12, plan.even_words), 19200);
}

Test(irig, an_exact_fit_is_not_rounded_up_and_no_fit_is_refused) {
    hfv_irig_plan plan;
    cr_assert(hfv_irig_make_plan(1000.0 / 3, 12, 64, 16000, &plan));
    cr_expect(plan.words == 4 && plan.even_words == 4);
    cr_expect_not(hfv_irig_make_plan(100, 12, 13, 16000, &plan));
}

Test(irig, the_oldest_bit_is_highest_in_its_word_in_every_layout) {
    static const uint8_t cvsd[12] = {1, 0, 1, 1, 0, 0, 0, 0, 0, 1, 1, 0};
    static const struct {
        hfv_irig_layout layout;
        bool inverted;
        uint8_t bytes[8];
    } cases[] = {{HFV_IRIG_PACKED, false, {0xFA, 0xF3, 0x20, 0x12, 0x3B, 0x06}},
                 {HFV_IRIG_PACKED, true, {0x05, 0x0C, 0xDF, 0xED, 0xC4, 0xF9}},
                 {HFV_IRIG_16_BE, false, {0x0F, 0xAF, 0x03, 0x20, 0x01, 0x23, 0x0B, 0x06}},
                 {HFV_IRIG_16_LE, false, {0xAF, 0x0F, 0x20, 0x03, 0x23, 0x01, 0x06, 0x0B}}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        const hfv_irig_format format = {.layout = cases[i].layout,
                                        .inverted = cases[i].inverted,
                                        .word_bits = 12,
                                        .frame_bits = 48,
                                        .sync = 0xFAF320,
                                        .sync_bits = 24,
                                        .cvsd_words = {2},
                                        .cvsd_word_count = 1};
        uint8_t bytes[8] = {0}, extracted[12];
        hfv_irig_make_frame(&format, bytes, 0, 0x123);
        hfv_irig_insert(&format, bytes, 0, cvsd);
        cr_expect_arr_eq(bytes, cases[i].bytes, sizeof bytes, "case %zu", i);
        hfv_irig_extract(&format, cases[i].bytes, 0, extracted);
        cr_expect_arr_eq(extracted, cvsd, sizeof cvsd);
    }
}

static void randomise(hfv_random *random, uint8_t *bytes, size_t count, uint8_t mask) {
    for (size_t i = 0; i < count; i++) bytes[i] = hfv_random_bits(random) & mask;
}

Test(irig, words_of_any_length_go_in_and_out_and_no_other_bit_changes) {
    hfv_random random = hfv_random_start(1, 0);
    for (unsigned trial = 0; trial < 600; trial++) {
        hfv_irig_format format = {.layout = trial % 3,
                                  .inverted = trial / 3 % 2,
                                  .sync = 0xEB90,
                                  .sync_bits = 16,
                                  .cvsd_words = {1, 4, 5},
                                  .cvsd_word_count = 3};
        format.word_bits = 4 + trial / 6 % (format.layout == HFV_IRIG_PACKED ? 61 : 13);
        format.frame_bits = 10 * format.word_bits;
        uint8_t before[100], bytes[100], old[192], cvsd[192], extracted[192];
        randomise(&random, before, sizeof before, 0xFF);
        randomise(&random, cvsd, sizeof cvsd, 1);
        memcpy(bytes, before, sizeof bytes);
        const size_t frame = hfv_random_bits(&random) % 40, count = hfv_irig_cvsd_bits(&format);
        hfv_irig_extract(&format, bytes, frame, old);
        hfv_irig_insert(&format, bytes, frame, cvsd);
        hfv_irig_extract(&format, bytes, frame, extracted);
        cr_assert_arr_eq(extracted, cvsd, count);

        int changed = 0;
        for (size_t i = 0; i < sizeof bytes; i++)
            changed += __builtin_popcount(bytes[i] ^ before[i]);
        for (size_t i = 0; i < count; i++) changed -= old[i] != cvsd[i];
        cr_assert_eq(changed, 0);
    }
}

enum { FRAME_BITS = 200, STREAM_BYTES = 4000 };

static const hfv_irig_format plain = {
    .word_bits = 10, .frame_bits = FRAME_BITS, .sync = 0xEDE20, .sync_bits = 20};

/* Random bits, on which frames are laid one after another. */
typedef struct {
    hfv_irig_format format;
    uint8_t bytes[STREAM_BYTES];
    size_t bit_count;
} stream;

static stream start_stream(hfv_irig_format format, size_t leading_bits) {
    stream made = {.format = format, .bit_count = leading_bits};
    hfv_random random = hfv_random_start(2, leading_bits);
    randomise(&random, made.bytes, sizeof made.bytes, 0xFF);
    return made;
}

static void put_pattern(stream *to, size_t position, uint64_t errors) {
    hfv_irig_format pattern_only = to->format;
    pattern_only.frame_bits = pattern_only.sync_bits;
    pattern_only.sync ^= errors;
    hfv_irig_make_frame(&pattern_only, to->bytes, position, 0);
}

static void add_frames(stream *to, int count, uint64_t errors) {
    for (int i = 0; i < count; i++, to->bit_count += FRAME_BITS)
        put_pattern(to, to->bit_count, errors);
}

typedef struct {
    size_t frames, first_bit;
    uint64_t lost;
    int64_t slip_bits;
} findings;

/* Hands the stream over `piece_bytes` at a time, as a pipe would. */
static findings follow(const stream *in, size_t piece_bytes) {
    hfv_irig_sync sync = {.format = &in->format};
    findings found = {0};
    size_t dropped = 0, held_bits = 0;
    for (size_t read_bits = 0; read_bits < in->bit_count;) {
        dropped += hfv_irig_sync_release(&sync);
        read_bits = hfv_min_size(read_bits + 8 * piece_bytes, in->bit_count);
        held_bits = read_bits - 8 * dropped;
        hfv_irig_frame frame;
        while (hfv_irig_sync_next(&sync, in->bytes + dropped, held_bits, read_bits == in->bit_count,
                                  &frame)) {
            if (found.frames++ == 0) found.first_bit = 8 * dropped + frame.position;
            found.lost += frame.lost_before;
            found.slip_bits += frame.slip_bits;
        }
    }
    found.lost += hfv_irig_sync_lost_at_end(&sync, held_bits);
    return found;
}

static void expect_findings(const stream *in, findings expected) {
    const size_t pieces_bytes[] = {1, 37, STREAM_BYTES};
    for (size_t i = 0; i < HFV_COUNT(pieces_bytes); i++) {
        const findings found = follow(in, pieces_bytes[i]);
        cr_expect(found.frames == expected.frames && found.first_bit == expected.first_bit &&
                      found.lost == expected.lost && found.slip_bits == expected.slip_bits,
                  "%zu frames from bit %zu, %d lost, slip of %d; expected %zu from %zu",
                  found.frames, found.first_bit, (int)found.lost, (int)found.slip_bits,
                  expected.frames, expected.first_bit);
    }
}

Test(irig, frames_are_found_at_any_bit_by_patterns_of_any_length) {
    for (unsigned sync_bits = 7; sync_bits <= 64; sync_bits++) {
        hfv_irig_format format = plain;
        format.sync_bits = sync_bits;
        format.sync = 0xB3E6B2840FAF3208 >> (64 - sync_bits);
        format.inverted = sync_bits % 2;
        const size_t offset = 3 * sync_bits;
        stream in = start_stream(format, offset);
        add_frames(&in, 30, 0);
        expect_findings(&in, (findings){.frames = 30, .first_bit = offset});
    }
}

Test(irig, random_bits_hold_no_frames) {
    const stream in = start_stream(plain, 8 * STREAM_BYTES);
    expect_findings(&in, (findings){0});
}

Test(irig, a_slip_costs_the_frame_that_it_falls_in) {
    const int slips[] = {-170, -99, -8, -1, 1, 8, 99};
    for (size_t i = 0; i < HFV_COUNT(slips); i++) {
        stream in = start_stream(plain, 5);
        add_frames(&in, 20, 0);
        in.bit_count += slips[i];
        add_frames(&in, 20, 0);
        expect_findings(&in, (findings){39, 5, 1, slips[i]});
    }
}

Test(irig, a_dropout_counts_the_frames_that_would_have_fitted) {
    stream in = start_stream(plain, 5);
    add_frames(&in, 20, 0);
    in.bit_count += 7 * FRAME_BITS + 3;
    add_frames(&in, 20, 0);
    expect_findings(&in, (findings){40, 5, 7, 3});
}

Test(irig, frames_lost_at_either_end_are_counted) {
    stream in = start_stream(plain, 3 * FRAME_BITS);
    add_frames(&in, 20, 0);
    in.bit_count += 12 * FRAME_BITS + 50;
    expect_findings(&in, (findings){20, 3 * FRAME_BITS, 15, 0});
}

Test(irig, a_dropout_just_after_the_first_frame_keeps_its_time) {
    stream in = start_stream(plain, 77);
    add_frames(&in, 1, 0);
    in.bit_count += 4 * FRAME_BITS;
    add_frames(&in, 20, 0);
    expect_findings(&in, (findings){20, 77 + 5 * FRAME_BITS, 5, 0});
}

Test(irig, a_few_errors_in_the_pattern_lose_no_frame) {
    stream in = start_stream(plain, 0);
    add_frames(&in, 5, 0);
    add_frames(&in, 30, 0x08010);
    expect_findings(&in, (findings){.frames = 35});
}

Test(irig, data_that_imitates_the_pattern_does_not_take_over_from_a_spoilt_one) {
    stream in = start_stream(plain, 0);
    add_frames(&in, 10, 0);
    add_frames(&in, 1, 0xFFFFF);
    add_frames(&in, 20, 0);
    for (size_t at = 70; at < in.bit_count; at += FRAME_BITS) put_pattern(&in, at, 0);
    expect_findings(&in, (findings){.frames = 30, .lost = 1});
}

Test(irig, chapter_10_is_told_by_its_header_and_not_by_its_first_two_bytes) {
    uint8_t setup[24] = {0x25, 0xEB, 0, 0, 0x40, 0, 0, 0, 0x28, 0, 0, 0, 6, 0, 0, 1};
    uint8_t pcm[24] = {0x25, 0xEB, 3, 0, 0x40, 0, 0, 0, 0x28, 0, 0, 0, 6, 0, 0, 9};
    cr_expect(hfv_irig_is_chapter_10(setup, sizeof setup));
    cr_expect_not(hfv_irig_is_chapter_10(setup, 23));
    cr_expect_not(hfv_irig_is_chapter_10(pcm, sizeof pcm));
    pcm[22] = 0x96, pcm[23] = 0xF4;
    cr_expect(hfv_irig_is_chapter_10(pcm, sizeof pcm));
}
