/* The headers of more SDR programs, and files that need ffmpeg. */
#include "tests/radio/files.h"

#include "dsp/maths.h"

#include <stdlib.h>
#include <string.h>

TestSuite(recorders, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

static const double march_14_s = 1741977000; /* 2025-03-14 18:30:00 UTC */
static test_bytes file;

static void expect_tuning(const test_reading *reading, double center_hz, double utc_s) {
    cr_assert(reading->ok, "%s", reading->error.text);
    cr_expect(reading->info.iq);
    cr_expect_eq(reading->info.center_hz, center_hz);
    cr_expect_float_eq(reading->info.utc_s, utc_s, 1e-3);
}

/* The checksums are zlib's. */
static void begin_sdriq(uint64_t time, uint32_t bits, uint32_t checksum) {
    file.size = 0;
    test_put_number(&file, 48000, 4);
    test_put_number(&file, 7100000, 8);
    test_put_number(&file, time, 8);
    test_put_number(&file, bits, 8);
    test_put_number(&file, checksum, 4);
}

Test(recorders, sdriq_is_known_by_its_checksum_even_on_a_pipe) {
    begin_sdriq(1741977000250, 16, 0xb8d9b532);
    test_put_ramp(&file, -100, 400);
    test_save(&file, "a");
    const test_reading *reading = test_read_piped("cat a", NULL);
    expect_tuning(reading, 7100000, march_14_s + 0.25);
    cr_expect_eq(reading->info.rate_hz, 48000);
    test_expect_ramp(reading, -100, 400);
    cr_expect_str_empty(reading->warnings);
}

Test(recorders, sdriq_may_hold_24_bits_and_whole_seconds) {
    begin_sdriq(1741977000, 24, 0xad787264);
    for (int i = 0; i < 400; i++) test_put_number(&file, (uint32_t)((i - 100) * 256), 4);
    test_save(&file, "a.sdriq");
    const test_reading *reading = test_read("a.sdriq", NULL);
    expect_tuning(reading, 7100000, march_14_s);
    test_expect_ramp(reading, -100, 400);
}

Test(recorders, a_damaged_sdriq_header_is_named) {
    begin_sdriq(1741977000250, 16, 1);
    test_put_ramp(&file, 0, 400);
    test_save(&file, "a.sdriq");
    EXPECT_HOLDS(test_read("a.sdriq", NULL)->warnings, "fails its checksum");
    file.size = 31;
    test_save(&file, "a.sdriq");
    test_expect_refusal(test_read("a.sdriq", NULL), "SDRangel header is damaged, cut short");
}

Test(recorders, perseus_gives_the_centre_and_time) {
    const uint32_t rcvr[8] = {7100000, 0, 1741977000};
    test_begin_wav(&file, 1, 2, 125000, 16);
    test_put_chunk(&file, "rcvr", rcvr, sizeof rcvr);
    test_begin_data(&file, 800);
    test_put_ramp(&file, 0, 400);
    test_save(&file, "a_000.wav");
    expect_tuning(test_read("a_000.wav", NULL), 7100000, march_14_s);
}

Test(recorders, either_of_sdrunos_two_tuners_can_be_read) {
    static const char name[] = "SDRuno_20250314_183000Z_7100kHz.wav";
    test_begin_wav(&file, 1, 4, 250000, 16);
    test_begin_data(&file, 1600);
    for (int i = 0; i < 200; i++) {
        test_put_ramp(&file, 2 * i, 2);
        test_put_ramp(&file, 2 * i - 1000, 2);
    }
    test_save(&file, name);
    const test_reading *reading = test_read(name, NULL);
    expect_tuning(reading, 7100000, march_14_s);
    test_expect_ramp(reading, 0, 400);
    hfv_endpoint_options options = test_no_options();
    options.in_channel = reading->info.other_channel;
    test_expect_ramp(test_read(name, &options), -1000, 400);
    test_save(&file, "microphones.wav");
    cr_expect_not(test_read("microphones.wav", NULL)->info.iq);
    test_run_ok("sox -n -r 8k -c 2 two.wav synth 0.1 sine 900");
    test_expect_refusal(test_read("two.wav", &options), "holds no second tuner");
}

Test(recorders, auxi_in_audio_gives_the_dial_unless_it_may_be_the_middle_of_the_band) {
    static const struct {
        const char *name;
        double stated_hz, dial_hz;
    } cases[] = {{"HDSDR_20250314_183000Z_15047kHz_AF.wav", 15046899, 15046899},
                 {"HDSDR_20250314_183000Z_15047kHz_AF.wav", 15000000, 15000000},
                 {"SDRSharp_20250314_183000Z_15047kHz_AF.wav", 15046899, 15046899},
                 {"SDRSharp_20250314_183000Z_15047kHz_AF.wav", 15000000, 15047000},
                 {"kept.wav", 7177000, 7177000}};
    const hfv_endpoint_options options = test_no_options();
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        hfv_sink_request request = hfv_sink_request_for(8000);
        request.dated = true;
        request.center_hz = cases[i].stated_hz;
        request.utc_s = march_14_s + 0.475;
        hfv_error error;
        hfv_sink *sink = hfv_sink_open(cases[i].name, &options, &request, &error);
        cr_assert(sink && hfv_sink_write(sink, (float[80]){0}, 80) &&
                  hfv_sink_finish(sink, &error));
        hfv_sink_close(sink);
        const test_reading *reading = test_read(cases[i].name, NULL);
        cr_expect_eq(reading->info.dial_hz, cases[i].dial_hz, "case %zu", i);
        cr_expect_float_eq(reading->info.utc_s, request.utc_s, 1e-3);
    }
}

Test(recorders, sigmf_counts_its_captures_from_its_offset) {
    static const char *const first_captures[] = {
        "{\"core:sample_start\": 16000, \"core:frequency\": 7e6,"
        " \"core:datetime\": \"2025-03-14T18:30:02Z\"}",
        "{\"core:sample_start\": 0, \"core:frequency\": 6e6},"
        "{\"core:sample_start\": 8000, \"core:frequency\": 7e6,"
        " \"core:datetime\": \"2025-03-14T18:30:01Z\"}"};
    test_put_ramp(&file, 0, 400);
    test_save(&file, "a.sigmf-data");
    for (size_t i = 0; i < HFV_COUNT(first_captures); i++) {
        test_run_ok(
            "echo '{\"global\": {\"core:datatype\": \"ci16_le\", \"core:offset\": 16000,"
            " \"core:sample_rate\": 8000}, \"captures\": [%s, {\"core:sample_start\": 16150,"
            " \"core:frequency\": 8e6}]}' >a.sigmf-meta",
            first_captures[i]);
        const test_reading *reading = test_read("a.sigmf-meta", NULL);
        expect_tuning(reading, 7e6, march_14_s + 2);
        test_expect_ramp(reading, 0, 400);
        cr_expect_eq(reading->retuned_at, 150);
        cr_expect_eq(reading->last_info.center_hz, 8e6);
    }
}

static void make_containers(void) {
    test_begin_wav(&file, 1, 1, 8000, 16);
    test_begin_data(&file, 16000);
    test_put_ramp(&file, -4000, 8000);
    test_save(&file, "a.wav");
    test_run_ok("ffmpeg -v error -i a.wav -f lavfi -i color=s=16x16:d=1 -map 0 -c flac a.oga "
                "-map 0 -c alac a.m4a -map 0 -c flac a.mka -map 1 -c mpeg4 mute.mp4");
}

Test(recorders, ffmpeg_gives_every_sample_whatever_the_file_is_called) {
    make_containers();
    test_run_ok("cp a.mka 'concat:a.oga|$(touch x) -y.webm'");
    test_expect_ramp(test_read("a.oga", NULL), -4000, 8000);
    test_expect_ramp(test_read_piped("cat a.m4a", NULL), -4000, 8000);
    const test_reading *reading = test_read("concat:a.oga|$(touch x) -y.webm", NULL);
    test_expect_ramp(reading, -4000, 8000);
    cr_expect(reading->info.rereadable && !reading->info.live);
    cr_expect_str_empty(reading->warnings);
    cr_expect_not(test_file_exists("x"));
}

Test(recorders, what_ffmpeg_cannot_read_and_its_absence_are_explained) {
    make_containers();
    test_run_ok("head -c 20 a.m4a >cut.m4a && head -c -40 a.mka >cut.mka");
    test_expect_refusal(test_read("mute.mp4", NULL), "it has no sound track");
    test_expect_refusal(test_read("cut.m4a", NULL), "cannot be read as MP4: ffmpeg said: ");
    EXPECT_HOLDS(test_read("cut.mka", NULL)->warnings, "damaged or cut short");
    setenv("PATH", "/nowhere", true);
    test_expect_refusal(test_read("a.m4a", NULL), "convert it first: ffmpeg -i FILE out.wav");
    test_expect_refusal(test_read("a.oga", NULL), "is FLAC inside Ogg");
}
