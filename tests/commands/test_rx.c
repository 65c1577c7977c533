/* `hfvoice rx` on files and pipes: what it reports and writes. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

#define CAPTURES "'" HFV_SOURCE_DIR "/captures'"
#define TWO_STATIONS CAPTURES "/simulated-two-stations_7.175M_12k.cu8"

enum { WAV_HEADER_BYTES = 44, FRAMES = 60, SPEECH_BYTES_A_FRAME = 360 };

/* signal.wav is 2.9 s at 8 kHz: the 60 frames of sent.bits, from AB1C. */
static void start_with_a_signal(void) {
    test_enter_folder();
    test_run_ok("grep -v '^#' " CAPTURES "/sent-2400.bits | sed -n 1,%dp > sent.bits && "
                "hfvoice tx --call AB1C --out-rate 8k sent.bits signal.wav",
                FRAMES);
}

TestSuite(rx, .init = start_with_a_signal, .fini = test_leave_folder, .timeout = 120);

static const cJSON *ends_of(test_result result, int count) {
    const cJSON *ends = test_json_events(result.out, "end");
    cr_assert_eq(cJSON_GetArraySize(ends), count, "%s%s", result.out, result.err);
    return ends->child;
}

static void expect_text(const char *text, const char *part) {
    cr_expect(strstr(text, part), "'%s' is not in: %s", part, text);
}

Test(rx, speech_frames_and_soft_values_agree_with_what_was_sent) {
    const test_result result =
        test_run_ok("hfvoice rx signal.wav -o speech.wav --frames heard.bits --soft soft.txt");
    expect_text(result.out, "16-bit WAV, 8000 Hz, mono audio");
    expect_text(result.out, "to override that: --in-format");
    expect_text(result.out, "mode 2400, from AB1C");
    size_t size;
    test_file_contents("speech.wav", &size);
    cr_expect_eq(size, WAV_HEADER_BYTES + FRAMES * SPEECH_BYTES_A_FRAME);
    test_run_ok("grep -v '^#' heard.bits | cmp - sent.bits");
    test_run_ok("awk '!/^#/ && NF == 133 && $1 == n++ { for (i = 2; i <= 55; i++) printf \"%%d\", "
                "($i < 0); print \"\" }' "
                "soft.txt | cmp - sent.bits");
}

Test(rx, the_name_of_a_recording_gives_the_frequency_and_time) {
    const cJSON *heard = ends_of(test_run_ok("mv signal.wav 20250314T183000Z_6712000_usb.wav && "
                                             "hfvoice rx --json 2025*"),
                                 1);
    cr_expect_eq(test_json_number(heard, "dial_hz"), 6712000);
    cr_expect_str_eq(test_json_text(heard, "utc"), "2025-03-14T18:30:00.000Z");
}

Test(rx, a_pipe_that_stalls_and_outruns_its_header_decodes_like_a_file) {
    const test_result result = test_run_ok(
        "{ head -c 40 signal.wav; printf '\\0\\4\\0\\0'; head -c 30001 signal.wav | tail -c +45; "
        "sleep 0.5; tail -c +30002 signal.wav; } | hfvoice rx --json --frames heard.bits -");
    cr_expect_eq(test_json_number(ends_of(result, 1), "frames"), FRAMES);
    test_run_ok("grep -v '^#' heard.bits | cmp - sent.bits");
}

Test(rx, an_interrupt_finishes_the_outputs_and_reports_what_was_heard) {
    const test_result result = test_run_ok("set -m; mkfifo pipe; hfvoice rx --json --in-format s16 "
                                           "--in-rate 8k pipe -o speech.wav > events & "
                                           "exec 3> pipe; tail -c +45 signal.wav >&3; until grep "
                                           "-q start events; do sleep 0.05; done; "
                                           "kill -INT $!; wait $!; cat events");
    size_t size;
    test_file_contents("speech.wav", &size);
    const double frames = test_json_number(ends_of(result, 1), "frames");
    cr_expect_eq(size, WAV_HEADER_BYTES + frames * SPEECH_BYTES_A_FRAME);
}

Test(rx, many_files_come_out_in_order_and_a_bad_one_stops_no_other) {
    const test_result result = test_run("cp signal.wav z.wav; echo text > bad.wav; "
                                        "hfvoice rx --json --threads 3 z.wav bad.wav signal.wav");
    cr_expect_eq(result.status, 1);
    const cJSON *heard = ends_of(result, 2);
    cr_expect_str_eq(test_json_text(heard, "file"), "z.wav");
    cr_expect_str_eq(test_json_text(heard->next, "file"), "signal.wav");
    expect_text(result.err, "bad.wav is not a recording");
    expect_text(result.err, "2 transmissions in 2 of 3 files");
}

Test(rx, out_dir_names_files_by_time_and_frequency_without_collisions) {
    test_run_ok("name=20250314T183000Z_6712000_usb.wav; mv signal.wav $name; "
                "hfvoice rx --out-dir heard $name $name");
    cr_expect_str_eq(
        test_run_ok("cd heard; LC_ALL=C ls | sed s/20250314T183000Z_6712000Hz_usb// | xargs").out,
        ".bits .png .wav _2.bits _2.png _2.wav index.csv index.html signals\n");
    test_run_ok("grep -v '^#' heard/*_2.bits | cmp - sent.bits");
}

Test(rx, parts_are_joined_and_a_stretch_keeps_the_times_of_the_whole) {
    test_run_ok("tail -c +45 signal.wav | split -b 30000 --additional-suffix .s16 - part");
    const cJSON *joined = ends_of(test_run_ok("hfvoice rx --json --join --in-rate 8k part*"), 1);
    cr_expect_eq(test_json_number(joined, "frames"), FRAMES);
    cr_expect_eq(test_json_number(joined, "lost"), 0);
    const cJSON *stretch =
        ends_of(test_run_ok("hfvoice rx --json --from 1.7 --to 0:02.7 signal.wav"), 1);
    cr_expect(cJSON_IsFalse(cJSON_GetObjectItem(stretch, "preamble")));
    cr_expect_float_eq(test_json_number(stretch, "start_s"), 1.73, 0.03);
    cr_expect_float_eq(test_json_number(stretch, "end_s"), 2.68, 0.03);
}

Test(rx, transmissions_that_overlap_are_listed_in_order_and_drawn) {
    const test_result result =
        test_run_ok("hfvoice rx --plot page.svg " TWO_STATIONS " | grep '^#' | cut -d, -f3-");
    cr_expect_str_eq(result.out, " 7177.000 kHz USB, from UPPER\n 7173.500 kHz LSB, from LOWER\n");
    expect_text(test_file_contents("page.svg", NULL), "</svg>");
}

Test(rx, an_opaque_payload_is_called_encrypted_and_no_noise_is_played) {
    const test_result result =
        test_run_ok("hfvoice rx -o speech.wav " CAPTURES "/simulated-opaque.wav");
    expect_text(result.out, "probably encrypted");
    expect_text(result.out, "control word 9, message indicator 0123456789abcdef0123456789a");
    size_t size;
    test_file_contents("speech.wav", &size);
    cr_expect_eq(size, WAV_HEADER_BYTES);
}

Test(rx, a_preamble_alone_is_not_called_encrypted) {
    const test_result result = test_run_ok("hfvoice rx --to 1.53 signal.wav");
    expect_text(result.out, "No payload was heard");
    cr_expect_not(strstr(result.out, "encrypted"));
}

Test(rx, finding_nothing_gives_advice_and_a_plot_and_keeps_the_older_output) {
    test_expect_failure(
        "echo older > speech.wav; hfvoice rx \"$SPEECH\" -o speech.wav --plot page.png", 3,
        "Record in USB or LSB");
    cr_expect_arr_eq(test_file_contents("page.png", NULL), "\x89PNG", 4);
    cr_expect_str_eq(test_file_contents("speech.wav", NULL), "older\n");
    test_expect_failure("head -c 40000 /dev/zero | hfvoice rx --in-format cs16 --in-rate 8k -", 3,
                        "It is silent. Check the receiver");
}

Test(rx, a_file_cut_short_gives_what_it_holds_with_a_warning) {
    const test_result result =
        test_run_ok("head -c 40045 signal.wav > cut.wav; hfvoice rx --json cut.wav");
    expect_text(result.err, "cut.wav is cut short");
    cr_expect_float_eq(test_json_number(ends_of(result, 1), "end_s"), 2.49, 0.03);
}

Test(rx, an_odd_file_name_stays_text) {
    test_run_ok("mv signal.wav $'a\"\\n\\e[31m\\xff.wav'");
    const cJSON *heard = ends_of(test_run_ok("hfvoice rx --json --frames heard.bits a*"), 1);
    cr_expect_str_eq(test_json_text(heard, "file"), "a\"\n\x1b[31m\xef\xbf\xbd.wav");
    expect_text(test_run_ok("hfvoice rx a*").out, "a\"\\x0a\\x1b[31m\\xff.wav: ");
    test_run_ok("grep -v '^#' heard.bits | cmp - sent.bits");
}

Test(rx, a_file_that_cannot_be_read_is_named_with_the_cause) {
    test_expect_failure("hfvoice rx missing.wav", 1, "missing.wav: No such file");
    test_expect_failure(": > empty.wav; hfvoice rx empty.wav", 1, "empty.wav is empty");
    test_expect_failure("head -c 30 signal.wav > cut.wav; hfvoice rx cut.wav", 1,
                        "header is cut short");
    test_expect_failure("hfvoice rx sent.bits", 1, "holds frames");
    test_expect_failure("tail -c 9000 signal.wav > bare.cs8; hfvoice rx bare.cs8", 1, "--in-rate");
    test_expect_failure("mv bare.cs8 bare.raw; hfvoice rx bare.raw", 1, "--in-format");
    test_expect_failure("hfvoice rx signal.wav -o /dev/full", 1, "No space left");
}

Test(rx, no_output_may_be_an_input) {
    test_run_ok("cp signal.wav copy; ln -s signal.wav link.png");
    test_expect_failure("hfvoice rx signal.wav -o signal.wav", 2, "would overwrite");
    test_expect_failure("hfvoice rx signal.wav --plot link.png", 2, "would overwrite");
    test_expect_failure("hfvoice rx - --soft signal.wav < signal.wav", 2, "would overwrite");
    test_expect_failure("hfvoice rx signal.wav --frames - >> signal.wav", 2, "would overwrite");
    test_run_ok("cmp signal.wav copy");
}

Test(rx, a_wrong_command_line_is_explained) {
    test_expect_failure("hfvoice rx", 2, "IN");
    test_expect_failure("hfvoice rx --out-format cs16 -o a signal.wav", 2,
                        "not one of auto, wav, s16, f32, sigmf");
    test_expect_failure("hfvoice rx --frame a signal.wav", 2, "--frames");
    test_expect_failure("hfvoice rx --from 2 --to 1 signal.wav", 2, "later than --from");
    test_expect_failure("hfvoice rx --search 0:3k signal.wav", 2, "applies to IQ");
    test_expect_failure("hfvoice rx --plot a.png signal.wav signal.wav", 2, "one recording");
    test_expect_failure("hfvoice rx --freq 7.2M " TWO_STATIONS, 2,
                        "covers 7169.000 to 7181.000 kHz");
}

Test(rx, an_option_that_does_not_fit_the_recording_is_a_wrong_command_line) {
    test_expect_failure("hfvoice rx --from 9 signal.wav", 2, "ends at");
    test_expect_failure("hfvoice rx --from 9 - < <(cat signal.wav)", 2, "ends at");
    test_expect_failure("hfvoice rx --in-channel iq signal.wav", 2, "has one channel");
    test_expect_failure("hfvoice rx --in-rate 5k signal.wav", 2, "at least 6000");
    test_expect_failure("hfvoice rx --in-format s16 audio:none", 2, "does not apply");
    test_expect_failure("hfvoice rx --from 4 signal.wav " TWO_STATIONS, 1, "signal.wav ends at");
    test_expect_failure("hfvoice rx --join " TWO_STATIONS " signal.wav", 1, "has one channel");
}

Test(rx, the_usual_slips_get_a_hint) {
    test_expect_failure("hfvoice rx signal.wav speech.wav", 1, "-o names the output");
    test_expect_failure("hfvoice rx --frames audio:default signal.wav", 2, "is a device");
    const test_result result =
        test_run("hfvoice rx --to 2 --freq 7.177 --sideband usb " TWO_STATIONS);
    expect_text(result.out, "dial +7.177 Hz from the centre");
    expect_text(result.err, "write 7.177M");
}
