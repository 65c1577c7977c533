#include "tests/radio/files.h"

#include "dsp/maths.h"
#include "radio/formats/pcm.h"
#include "radio/formats/wav_header.h"
#include "radio/frames/frame_file.h"
#include "radio/io/output_file.h"

#include <signal.h>
#include <sndfile.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

TestSuite(outputs, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 60);
TestSuite(frames, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 60);

static hfv_error error;

static bool write_text(const char *path, const hfv_endpoint_options *options, bool commit) {
    hfv_output_file *file = hfv_output_file_open(path, options, HFV_OUTPUT_WHOLE, &error);
    const bool done = file && hfv_output_file_printf(file, "new") &&
                      hfv_output_file_flush(file, &error) &&
                      (!commit || hfv_output_file_commit(file, &error));
    hfv_output_file_close(file);
    return done;
}

Test(outputs, an_older_file_stays_until_the_new_one_is_complete) {
    test_run_ok("mkdir d; printf old > d/a; chmod 600 d/a; ln -s a d/link");
    cr_expect(write_text("d/a", NULL, false) && write_text("d/b", NULL, false));
    cr_expect_str_eq(test_run_ok("cat d/a; ls -A d").out, "olda\nlink\n");
    cr_expect(write_text("d/link", NULL, true));
    cr_expect_str_eq(test_run_ok("cat d/a; stat -c %%a d/a; readlink d/link; ls -A d").out,
                     "new600\na\na\nlink\n");
}

Test(outputs, no_input_is_replaced_under_any_name) {
    test_run_ok("printf old | tee in a.sigmf-data > a.sigmf-meta; ln in hard; ln -s in soft");
    hfv_endpoint_options options = test_no_options();
    options.inputs = (const char *[]){"in", "a.sigmf-meta"};
    options.input_count = 2;
    const char *names[] = {"in", "./in", "hard", "soft", "a.sigmf-data"};
    for (size_t i = 0; i < HFV_COUNT(names); i++) {
        cr_expect_not(write_text(names[i], &options, true));
        EXPECT_HOLDS(error.text, "would overwrite the input");
        cr_expect_str_eq(test_file_contents(names[i], NULL), "old");
    }
    cr_expect(hfv_output_paths_collide("hard", "soft") && hfv_output_paths_collide("new", "./new"));
    cr_expect_not(hfv_output_paths_collide("new", "in") ||
                  hfv_output_paths_collide("/dev/null", "/dev/null"));
}

Test(outputs, devices_and_pipes_are_written_directly_and_their_failures_named) {
    cr_expect(write_text("/dev/null", NULL, true));
    cr_expect_not(write_text("/dev/full", NULL, true));
    EXPECT_HOLDS(error.text, "/dev/full: No space left");
    cr_expect_not(write_text("nowhere/a", NULL, true));
    EXPECT_HOLDS(error.text, "No such file");

    signal(SIGPIPE, SIG_IGN);
    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    char path[32], text[4] = "";
    snprintf(path, sizeof path, "/dev/fd/%d", ends[1]);
    hfv_output_file *file = hfv_output_file_open(path, NULL, HFV_OUTPUT_WHOLE, &error);
    cr_expect(write_text(path, NULL, true) && read(ends[0], text, 3) == 3);
    cr_expect_str_eq(text, "new");
    close(ends[0]);
    hfv_output_file_write(file, "x", 1);
    cr_expect_not(hfv_output_file_commit(file, &error));
    EXPECT_HOLDS(error.text, "Broken pipe");
    hfv_output_file_close(file);
}

static const float values[] = {0.5f, -0.25f, 1.5f, -1.5f};

Test(outputs, every_format_reads_back_as_it_was_written) {
    const struct {
        const char *name;
        hfv_format format;
        bool iq, tagged, clips;
    } cases[] = {{"a.wav", HFV_FORMAT_AUTO, false, false, true},
                 {"b_iq.wav", HFV_FORMAT_IQ_WAV, true, true, true},
                 {"a.s16", HFV_FORMAT_AUTO, false, false, true},
                 {"a.f32", HFV_FORMAT_AUTO, false, false, false},
                 {"a.cu8", HFV_FORMAT_AUTO, true, false, true},
                 {"a.cs8", HFV_FORMAT_AUTO, true, false, true},
                 {"a.cs16", HFV_FORMAT_AUTO, true, false, true},
                 {"a.cf32", HFV_FORMAT_AUTO, true, false, false},
                 {"a.sigmf-meta", HFV_FORMAT_AUTO, true, true, false},
                 {"b.sigmf", HFV_FORMAT_AUTO, true, true, false}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        hfv_endpoint_options options = test_no_options();
        options.out_format = cases[i].format;
        options.dial_hz = 6712000;
        hfv_sink_request request = hfv_sink_request_for(48000);
        request.carries = HFV_CARRIES_EITHER;
        request.utc_s = 1741977000.25;
        hfv_sink *sink = hfv_sink_open(cases[i].name, &options, &request, &error);
        cr_assert(sink && sink->info.iq == cases[i].iq, "%s", cases[i].name);
        cr_expect(hfv_sink_write(sink, values, cases[i].iq ? 2 : 4) &&
                  hfv_sink_finish(sink, &error));
        hfv_sink_close(sink);

        options = test_no_options();
        if (!cases[i].tagged) options.in_rate_hz = 48000;
        const test_reading *reading = test_read(cases[i].name, &options);
        cr_expect(reading->ok && !reading->warnings[0] && reading->info.rate_hz == 48000);
        cr_expect_eq(reading->count, cases[i].iq ? 2 : 4, "%s", cases[i].name);
        for (size_t k = 0; k < 4; k++)
            cr_expect_float_eq(reading->samples[k],
                               cases[i].clips ? hfv_clampf(values[k], -1, 1) : values[k], 0.008);
        if (cases[i].tagged)
            cr_expect(reading->info.center_hz == 6712000 && reading->info.utc_s == request.utc_s);
    }
    cr_expect_str_eq(test_run_ok("tar tf b.sigmf").out, "b/b.sigmf-meta\nb/b.sigmf-data\n");
}

Test(outputs, a_format_that_cannot_hold_the_samples_is_a_usage_error) {
    const hfv_endpoint_options options = test_no_options();
    const hfv_sink_request request = hfv_sink_request_for(8000);
    const char *names[] = {"a.cs16", "a.bits", "a.raw", "a.mp3"};
    for (size_t i = 0; i < HFV_COUNT(names); i++) {
        cr_expect_null(hfv_sink_open(names[i], &options, &request, &error));
        cr_expect(error.usage && !test_file_exists(names[i]));
    }
}

static sf_count_t frames_by_libsndfile(const char *path) {
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    cr_assert(file, "%s", sf_strerror(NULL));
    sf_close(file);
    return info.frames;
}

Test(outputs, a_live_recording_is_whole_after_every_write) {
    const hfv_endpoint_options options = test_no_options();
    hfv_sink_request request = hfv_sink_request_for(8000);
    request.live = true;
    hfv_sink *sink = hfv_sink_open("a.wav", &options, &request, &error);
    for (int i = 1; i < 3; i++) {
        hfv_sink_write(sink, values, 4);
        cr_expect_eq(frames_by_libsndfile("a.wav"), 4 * i);
    }
    hfv_sink_close(sink);
    cr_expect(test_file_exists("a.wav"));
}

Test(outputs, a_sink_converts_to_the_rate_asked_for) {
    hfv_endpoint_options options = test_no_options();
    options.out_rate_hz = 48000;
    hfv_sink_request request = hfv_sink_request_for(8000);
    request.resample = true;
    hfv_sink *sink = hfv_sink_open("a.wav", &options, &request, &error);
    cr_expect(hfv_sink_write(sink, (float[800]){0}, 800) && hfv_sink_finish(sink, &error));
    hfv_sink_close(sink);
    cr_expect_eq(frames_by_libsndfile("a.wav"), 4800);
}

Test(outputs, iq_past_4_gib_becomes_rf64) {
    static test_bytes file;
    const uint64_t data_bytes = (uint64_t)5 << 30;
    file.size = hfv_wav_header(
        file.data, &(hfv_wav_format){250000, true, {7e6, NAN}, HFV_WAV_LEAST_ROOM}, data_bytes);
    test_save(&file, "a.wav");
    cr_assert_eq(truncate("a.wav", (off_t)(file.size + data_bytes)), 0);
    cr_expect_eq(frames_by_libsndfile("a.wav"), data_bytes / 4);
}

/* Nearly all of it is a hole, which takes no room on the disk. */
Test(outputs, audio_past_4_gib_becomes_rf64_and_keeps_every_sample) {
    static test_bytes file;
    hfv_wav_format format = {8000, false, {NAN, NAN}, 0};
    const uint64_t data_bytes = (uint64_t)5 << 30;
    cr_assert(hfv_wav_is_long(&format, data_bytes) && !hfv_wav_is_long(&format, 0xfffff000));
    const size_t plain = hfv_wav_header(file.data, &format, 0);
    cr_expect_eq(plain, 44);
    hfv_error error;
    hfv_output_file *output = hfv_output_file_open("a.wav", NULL, HFV_OUTPUT_WHOLE, &error);
    test_put_ramp(&file, 0, 5000);
    hfv_output_file_write(output, (char[44]){0}, plain);
    hfv_output_file_write(output, file.data, 6000);
    if (!hfv_output_file_prepend(output, HFV_WAV_MOST_ROOM)) {
        hfv_output_file_close(output);
        cr_skip_test("this file system cannot insert blocks");
    }
    hfv_output_file_write(output, file.data + 6000, 4000);
    format.room = HFV_WAV_MOST_ROOM;
    file.size = hfv_wav_header(file.data, &format, data_bytes);
    hfv_output_file_patch(output, 0, file.data, file.size);
    cr_assert(hfv_output_file_commit(output, &error));
    hfv_output_file_close(output);
    cr_assert_eq(truncate("a.wav", (off_t)(file.size + data_bytes)), 0);
    cr_expect_eq(frames_by_libsndfile("a.wav"), data_bytes / 2);
    hfv_endpoint_options options = test_no_options();
    options.to_s = 5000 / 8000.0;
    test_expect_ramp(test_read("a.wav", &options), 0, 5000);
}

/* Every frame as digits or x, with a space after it; then "!" and the error if there was one. */
static const char *read_frames(const char *path, hfv_frame_format format) {
    static char text[2048];
    size_t length = 0;
    hfv_frame_reader *reader = hfv_frame_reader_open(path, &format, NULL, &error);
    cr_assert(reader);
    hfv_file_frame frame;
    hfv_read_status status;
    while ((status = hfv_frame_reader_next(reader, &frame, &error)) == HFV_READ_OK) {
        if (frame.comment) length += sprintf(text + length, "(%s)", frame.comment);
        for (size_t i = 0; i < format.frame_bits; i++)
            text[length++] = "01x"[frame.lost ? 2 : frame.bits[i]];
        text[length++] = ' ';
    }
    sprintf(text + length, "%s%s", status == HFV_READ_END ? "" : "!",
            status == HFV_READ_END ? "" : error.text);
    hfv_frame_reader_close(reader);
    return text;
}

static const hfv_frame_format four_bit_text = {.frame_bits = 4, .text = true};

Test(frames, text_is_read_however_it_was_saved) {
    const char *texts[] = {
        "# né\n0110\nxxxx\n", "\xef\xbb\xbf# né\r\n0110\r\nXXXX\r\n\x1a", "#né\r0110\rxxxx",
        "\n \t# né \n\n  01 10\xc2\xa0 # aside\n\n\"xXxx\",\n\n", "# né\n0110\nxxxx\n01"};
    for (size_t i = 0; i < HFV_COUNT(texts); i++) {
        test_save_text("a.bits", texts[i]);
        cr_expect_str_eq(read_frames("a.bits", four_bit_text), "(né)0110 xxxx ", "case %zu", i);
    }
    static test_bytes file;
    static const uint16_t wide[] = u"\xfeff# né\r\n0110\r\nxxxx\r\n";
    test_put(&file, wide, sizeof wide - 2);
    test_save(&file, "a.bits");
    cr_expect_str_eq(read_frames("a.bits", four_bit_text), "(né)0110 xxxx ");
}

Test(frames, a_bad_line_is_named) {
    const char *cases[][2] = {
        {"0110\r\n\r\n011\r\n0110", "a.bits, line 3: it has 3 bits, but a frame has 4"},
        {"01100\n", "line 1: it has 5 bits"},
        {"01O0\n", "line 1: column 3 is not 0, 1 or x"},
        {"01x0\n", "a lost frame is all x"},
        {"RIFF\1\2", "this is not text"},
        {"# nothing\n", "holds no whole frame"},
        {"", "a.bits is empty"}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        test_save_text("a.bits", cases[i][0]);
        const char *result = read_frames("a.bits", four_bit_text);
        EXPECT_HOLDS(result, cases[i][1]);
    }
}

Test(frames, each_form_is_written_as_documented_and_reads_back) {
    const uint8_t bits[] = {1, 1, 0, 1, 0, 0, 0, 0, 0, 1};
    const struct {
        hfv_frame_format format;
        const char *bytes, *frames;
    } cases[] = {
        {{.frame_bits = 10}, "\xd0\x40", "1101000001 "},
        {{.frame_bits = 10, .lsb_first = true}, "\x0b\x02", "1101000001 "},
        {{.frame_bits = 5, .text = true}, "# a?b\n11010\n00001\n", "(a?b)11010 00001 "},
        {{.frame_bits = 1, .lsb_first = true}, "\x0b\x02", "1 1 0 1 0 0 0 0 0 1 0 0 0 0 0 0 "},
        {{.frame_bits = 1, .text = true}, "# a?b\n1101000001\n", "(a?b)1 1 0 1 0 0 0 0 0 1 "}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        hfv_frame_writer *writer =
            hfv_frame_writer_open("a", &cases[i].format, NULL, false, &error);
        cr_expect(hfv_frame_writer_comment(writer, "a\nb") &&
                  hfv_frame_writer_put(writer, bits, 10) &&
                  hfv_frame_writer_finish(writer, &error));
        hfv_frame_writer_close(writer);
        cr_expect_str_eq(test_file_contents("a", NULL), cases[i].bytes);
        cr_expect_str_eq(read_frames("a", cases[i].format), cases[i].frames);
    }
}
