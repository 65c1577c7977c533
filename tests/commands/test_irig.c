#include "dsp/maths.h"
#include "dsp/random.h"
#include "tests/commands/wav_speech.h"
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

TestSuite(irig_command, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

/* The worked example of IRIG 106, 5.8. $SPEECH fills 300 of its frames. */
#define FRAME "--frame-rate 100 --word-bits 12 --frame-words 160 "
#define STREAM FRAME "--sync FAF320 --words 1:151:10 "
#define INSERT "hfvoice irig insert " STREAM
#define EXTRACT "hfvoice irig extract " STREAM
enum { FRAME_BITS = 1920, SYNC_BITS = 24, WORD_BITS = 12, FRAME_SAMPLES = 80 };

static test_bits read_bits(const char *path) {
    size_t size;
    const uint8_t *bytes = (const uint8_t *)test_file_contents(path, &size);
    test_bits bits = {malloc(8 * size), 8 * size, 8 * size};
    for (size_t i = 0; i < bits.count; i++) bits.data[i] = bytes[i / 8] >> (7 - i % 8) & 1;
    return bits;
}

static void write_bits(const char *path, test_bits bits) {
    FILE *file = fopen(path, "wb");
    cr_assert_not_null(file);
    for (size_t first = 0; first < bits.count; first += 8) {
        int byte = 0;
        for (size_t i = first; i < first + 8; i++)
            byte = byte << 1 | (i < bits.count && bits.data[i]);
        fputc(byte, file);
    }
    cr_assert_eq(fclose(file), 0);
}

static void add_noise(test_bits *bits, size_t count) {
    hfv_random random = hfv_random_start(1, bits->count);
    for (size_t i = 0; i < count; i++)
        test_keep_bits(bits, &(uint8_t){hfv_random_bits(&random) & 1}, 1);
}

static bool is_cvsd_bit(size_t bit_in_frame) {
    return bit_in_frame >= SYNC_BITS && (bit_in_frame - SYNC_BITS) / WORD_BITS % 10 == 0;
}

static double field_of(test_result result, const char *event, int index, const char *name) {
    return test_json_number(cJSON_GetArrayItem(test_json_events(result.out, event), index), name);
}

Test(irig_command, plan_gives_the_worked_example) {
    const test_result result = test_run_ok("hfvoice irig plan " FRAME "--cvsd-rate 16000 --json");
    cr_expect_eq(field_of(result, "plan", 0, "words"), 14);
    cr_expect_eq(field_of(result, "plan", 0, "bit_rate"), 16800);
    cr_expect_eq(field_of(result, "plan", 0, "even_words"), 16);
    cr_expect_eq(field_of(result, "plan", 0, "even_bit_rate"), 19200);
    cr_expect_not_null(strstr(test_run_ok("hfvoice irig plan " FRAME).out, "--words 1:151:10"));
    test_expect_failure("hfvoice irig plan " FRAME "--cvsd-rate 200k", 2, "does not fit");
}

Test(irig_command, new_frames_hold_the_pattern_the_fill_and_the_encoders_bits) {
    test_run_ok(INSERT "--fill FFF $SPEECH a.pcm && "
                       "hfvoice encode --codec cvsd --cvsd-rate 19200 $SPEECH a.cvsd");
    const test_bits stream = read_bits("a.pcm"), cvsd = read_bits("a.cvsd");
    cr_assert_eq(stream.count, 300 * FRAME_BITS);
    size_t used = 0, wrong = 0;
    for (size_t i = 0; i < stream.count; i++) {
        const size_t bit = i % FRAME_BITS;
        const int other = bit < SYNC_BITS ? 0xFAF320 >> (SYNC_BITS - 1 - bit) & 1 : 1;
        wrong += stream.data[i] != (is_cvsd_bit(bit) ? cvsd.data[used++] : other);
    }
    cr_expect_eq(used, cvsd.count);
    cr_expect_eq(wrong, 0);
    free(stream.data);
    free(cvsd.data);
}

Test(irig_command, audio_survives_in_words_of_8_to_16_bits_and_every_layout) {
    const char *const others[] = {"", "--layout 16le", "--invert", "--layout 16be --invert"};
    for (int word_bits = 8; word_bits <= 16; word_bits++) {
        test_run_ok("options='--frame-rate 250 --word-bits %d --frame-words 67 --sync FE6B2840 "
                    "--words 2:58:8 %s'; hfvoice irig insert $options $SPEECH - | "
                    "hfvoice irig extract $options - a.wav && "
                    "hfvoice encode --codec cvsd --cvsd-rate %d $SPEECH - | "
                    "hfvoice decode --codec cvsd --cvsd-rate %d - b.wav && cmp a.wav b.wav",
                    word_bits, others[word_bits % 4], 2000 * word_bits, 2000 * word_bits);
        cr_expect_gt(test_wav_stoi("a.wav"), 0.87, "%d bits", word_bits);
    }
}

Test(irig_command, the_pattern_and_the_frame_need_not_be_whole_digits_or_words) {
    test_run_ok("options='--frame-rate 100 --word-bits 12 --frame-words 160 --frame-bits 1933 "
                "--sync 1F2DC40 --sync-bits 25 --words "
                "151,1,11,21,31,41,51,61,71,81,91,101,111,121,131,141'; "
                "hfvoice irig insert $options $SPEECH odd.pcm && "
                "hfvoice irig extract $options odd.pcm a.wav && " INSERT "$SPEECH - | " EXTRACT
                "- b.wav && cmp a.wav b.wav && test $(wc -c < odd.pcm) = 72488");
}

/* 13 stray bits, a slip of -3 bits in frame 100, and noise in place of frames 200 to 209. */
static void write_damaged_copy(const char *from, const char *to) {
    const test_bits clean = read_bits(from);
    const size_t slip = 100 * FRAME_BITS + 500;
    test_bits damaged = {0};
    add_noise(&damaged, 13);
    test_keep_bits(&damaged, clean.data, slip);
    test_keep_bits(&damaged, clean.data + slip + 3, 200 * FRAME_BITS - slip - 3);
    add_noise(&damaged, 10 * FRAME_BITS);
    test_keep_bits(&damaged, clean.data + 210 * FRAME_BITS, clean.count - 210 * FRAME_BITS);
    write_bits(to, damaged);
    free(clean.data);
    free(damaged.data);
}

/* Over the frames from `first` up to `end`. */
static float largest_difference(test_samples a, test_samples b, size_t first, size_t end) {
    float largest = 0;
    for (size_t i = first * FRAME_SAMPLES; i < end * FRAME_SAMPLES; i++)
        largest = fmaxf(largest, fabsf(a.data[i] - (b.data ? b.data[i] : 0)));
    return largest;
}

Test(irig_command, lost_frames_are_reported_and_keep_their_time) {
    test_run_ok(INSERT "$SPEECH a.pcm && " EXTRACT "a.pcm clean.wav");
    write_damaged_copy("a.pcm", "b.pcm");
    const test_result result = test_run_ok(EXTRACT "--json b.pcm heard.wav");
    cr_expect_eq(field_of(result, "lost", 0, "start_s"), 1);
    cr_expect_eq(field_of(result, "lost", 0, "slip_bits"), -3);
    cr_expect_eq(field_of(result, "lost", 1, "start_s"), 2);
    cr_expect_eq(field_of(result, "lost", 1, "frames"), 10);
    cr_expect_eq(field_of(result, "end", 0, "frames"), 300);
    cr_expect_eq(field_of(result, "end", 0, "lost"), 11);
    cr_expect_eq(field_of(result, "end", 0, "slips"), 1);
    cr_expect_eq(field_of(result, "end", 0, "first_bit"), 13);

    const test_samples clean = test_wav_speech("clean.wav"), heard = test_wav_speech("heard.wav");
    cr_assert_eq(heard.count, clean.count);
    cr_expect_lt(largest_difference(heard, clean, 0, 98), 1e-3);
    cr_expect_lt(largest_difference(heard, clean, 106, 198), 1e-3);
    cr_expect_lt(largest_difference(heard, (test_samples){0}, 203, 208), 1e-3);
    cr_expect_lt(largest_difference(heard, clean, 215, 300), 1e-3);
    free(clean.data);
    free(heard.data);
}

Test(irig_command, a_dropout_at_the_end_is_lost_but_a_part_of_a_frame_is_not) {
    test_run_ok(INSERT "$SPEECH a.pcm");
    test_result result =
        test_run_ok("(head -c 48000 a.pcm; head -c 24000 /dev/zero) | " EXTRACT "--json - a.wav");
    cr_expect_eq(field_of(result, "end", 0, "lost"), 100);
    const test_samples heard = test_wav_speech("a.wav");
    cr_expect_eq(heard.count, 300 * FRAME_SAMPLES);
    free(heard.data);

    result = test_run_ok("head -c 48100 a.pcm | " EXTRACT "--json - a.wav");
    cr_expect_eq(field_of(result, "end", 0, "frames"), 200);
    cr_expect_eq(field_of(result, "end", 0, "lost"), 0);
}

Test(irig_command, insertion_into_a_stream_changes_only_its_cvsd_words) {
    enum {
        STRAY_BITS = 13,
        FRAMES = 1500
    }; /* Longer than the audio, and than the reader's window. */
    test_bits old = {0};
    add_noise(&old, STRAY_BITS + FRAMES * FRAME_BITS + 99);
    for (size_t frame = 0; frame < FRAMES; frame++)
        for (size_t i = 0; i < SYNC_BITS; i++)
            old.data[STRAY_BITS + frame * FRAME_BITS + i] = 0xFAF320 >> (SYNC_BITS - 1 - i) & 1;
    write_bits("old.pcm", old);
    test_run_ok(INSERT "--into old.pcm $SPEECH new.pcm && " EXTRACT "new.pcm a.wav");
    const test_bits new = read_bits("new.pcm");
    cr_assert_eq(new.count, old.count);
    size_t wrong = 0;
    for (size_t i = 0; i < old.count; i++) {
        const bool in_frames = i >= STRAY_BITS && i < STRAY_BITS + FRAMES * FRAME_BITS;
        if (!in_frames || !is_cvsd_bit((i - STRAY_BITS) % FRAME_BITS))
            wrong += new.data[i] != old.data[i];
    }
    cr_expect_eq(wrong, 0);
    cr_expect_gt(test_wav_stoi("a.wav"), 0.87);
    const test_samples heard = test_wav_speech("a.wav");
    cr_assert_eq(heard.count, FRAMES * FRAME_SAMPLES);
    cr_expect_lt(largest_difference(heard, (test_samples){0}, 305, FRAMES - 2), 1e-3);
    free(old.data);
    free(new.data);
    free(heard.data);
}

Test(irig_command, insertion_keeps_time_across_lost_frames_and_warns_if_frames_run_out) {
    test_run_ok("sox $SPEECH backwards.wav reverse && " INSERT "backwards.wav a.pcm && " INSERT
                "$SPEECH b.pcm");
    write_damaged_copy("a.pcm", "old.pcm");
    write_damaged_copy("b.pcm", "wanted.pcm");
    test_run_ok(INSERT "--into - $SPEECH new.pcm < old.pcm && " EXTRACT
                       "new.pcm new.wav && " EXTRACT
                       "wanted.pcm wanted.wav && cmp new.wav wanted.wav");
    const test_result result =
        test_run_ok("head -c 24000 a.pcm > short.pcm && " INSERT
                    "--into short.pcm $SPEECH new.pcm && head -c 24000 b.pcm | cmp - new.pcm");
    cr_expect_not_null(strstr(result.err, "only its first 1.00 s"), "%s", result.err);
}

Test(irig_command, a_stream_without_frames_gives_status_3_and_any_reading_that_has_them) {
    test_run_ok(INSERT "--layout 16be --invert $SPEECH a.pcm && echo older | tee out.wav out.pcm");
    test_expect_failure(EXTRACT "a.pcm out.wav", 3, "--layout 16be and with --invert");
    test_expect_failure(EXTRACT "--layout 16be --invert --frame-bits 1932 a.pcm out.wav", 3,
                        "every 1920 bits");
    test_expect_failure(EXTRACT "$SPEECH out.wav", 3, "no frame sync");
    test_expect_failure(INSERT "--into a.pcm $SPEECH out.pcm", 3, "no frame sync");
    test_expect_failure(EXTRACT "- out.wav", 1, "empty");
    test_expect_failure(EXTRACT "absent.pcm out.wav", 1, "absent.pcm");
    cr_expect_str_eq(test_run_ok("cat out.wav out.pcm").out, "older\nolder\n");
}

Test(irig_command, a_multiple_of_the_true_frame_length_draws_a_warning) {
    const test_result result =
        test_run_ok(INSERT "$SPEECH a.pcm && " EXTRACT "--frame-bits 3840 a.pcm a.wav");
    cr_expect_not_null(strstr(result.err, "every 1920 bits"), "%s", result.err);
    cr_expect_str_empty(test_run_ok(EXTRACT "a.pcm a.wav").err);
}

Test(irig_command, a_chapter_10_file_is_refused_by_name) {
    test_run_ok(
        INSERT "$SPEECH a.pcm && { printf '\\x25\\xEB\\0\\0\\x40\\0\\0\\0\\x28\\0\\0\\0\\6\\0\\0\\1"
               "\\0\\0\\0\\0\\0\\0\\x93\\xEC'; cat a.pcm; } > flight.dat");
    test_expect_failure(EXTRACT "flight.dat out", 1, "Chapter 10");
    test_expect_failure(EXTRACT "- out < <(cat flight.dat)", 1, "Chapter 10");
    test_expect_failure(INSERT "--into flight.dat $SPEECH out", 1, "Chapter 10");
    cr_expect_not(test_file_exists("out"));
}

Test(irig_command, an_input_is_never_overwritten) {
    test_run_ok("cp $SPEECH a.wav && " INSERT "a.wav frames && cp frames kept");
    test_expect_failure(INSERT "--into frames a.wav frames", 2, "overwrite");
    test_expect_failure(INSERT "a.wav a.wav", 2, "overwrite");
    test_expect_failure(EXTRACT "frames frames", 2, "overwrite");
    test_expect_failure(EXTRACT "--log frames frames b.wav", 2, "overwrite");
    test_run_ok("cmp frames kept && cmp a.wav $SPEECH");
}

Test(irig_command, an_impossible_frame_is_refused_with_the_reason) {
    static const char *const cases[][2] = {
        {FRAME "--words 1", "--sync HEX is required"},
        {"--sync FAF320 --words 1", "--frame-rate HZ is required"},
        {FRAME "--sync FAF32G --words 1", "hex digits"},
        {FRAME "--sync 0000 --words 1", "ones and zeros"},
        {FRAME "--sync F --words 1", "at least 7 bits"},
        {FRAME "--sync FAF320 --sync-bits 20 --words 1", "does not fit"},
        {FRAME "--sync FAF320 --words 159", "no word 159"},
        {FRAME "--sync FAF320 --words 3,3", "twice"},
        {STREAM "--frame-bits 20", "no word 1"},
        {STREAM "--layout 16le --frame-bits 1921", "whole words"},
        {STREAM "--fill 1000", "does not fit"},
        {"--frame-rate 1 --word-bits 8 --frame-words 9 --sync EB90 --words 1", "8 bit/s"},
        {"--frame-rate 1k --word-bits 17 --frame-words 9 --sync EB90 --words 1 --layout 16le",
         "up to 16"},
        {"--frame-rate 1k --word-bits 64 --frame-words 9999 --sync EB90 --words 1", "65536"}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        const test_result result = test_run("hfvoice irig insert %s $SPEECH out", cases[i][0]);
        cr_expect(result.status == 2 && strstr(result.err, cases[i][1]), "%s: %s", cases[i][0],
                  result.err);
    }
    cr_expect_not(test_file_exists("out"));
}
