/* `hfvoice tx`, with `rx` to read back what it wrote. */
#include "dsp/maths.h"
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

static void start_with_frames(void) {
    test_enter_folder();
    test_run_ok("hfvoice encode --codec lpc10 \"$SPEECH\" all.bits && "
                "grep -v '^#' all.bits | sed -n 11,50p > sent.bits");
}

TestSuite(tx, .init = start_with_frames, .fini = test_leave_folder, .timeout = 120);

static const cJSON *only_transmission(const test_result result) {
    const cJSON *ends = test_json_events(result.out, "end");
    cr_assert_eq(cJSON_GetArraySize(ends), 1, "%s", result.out);
    return ends->child;
}

Test(tx, speech_goes_out_at_48_khz_from_the_first_sample_with_peaks_at_minus_6_dbfs) {
    test_run_ok("hfvoice tx --mode 800 --call n0call --control 5 \"$SPEECH\" signal.wav");
    size_t size;
    const char *file = test_file_contents("signal.wav", &size);
    uint32_t rate_hz;
    memcpy(&rate_hz, file + 24, sizeof rate_hz);
    cr_expect_eq(rate_hz, 48000);
    double peak = 0;
    for (size_t at = 44; at < size; at += sizeof(int16_t)) {
        int16_t sample;
        memcpy(&sample, file + at, sizeof sample);
        peak = fmax(peak, fabs(sample / 32768.0));
    }
    cr_expect_float_eq(hfv_power_to_db(peak * peak), -6.1, 0.11);
    const cJSON *heard = only_transmission(test_run_ok("hfvoice rx --json signal.wav"));
    cr_expect_str_eq(test_json_text(heard, "mode"), "800");
    cr_expect_str_eq(test_json_text(heard, "call"), "N0CALL");
    cr_expect_eq(test_json_number(heard, "control"), 5);
    cr_expect_lt(test_json_number(heard, "start_s"), 0.002);
}

Test(tx, every_iq_format_reads_back_on_its_dial_and_sideband) {
    static const struct {
        const char *out, *in;
    } ways[] = {{"--out-format iq-wav a.wav", "a.wav"},
                {"b.sigmf-meta", "b.sigmf-data"},
                {"c.sigmf", "c.sigmf"},
                {"d.cu8", "d.cu8 --in-rate 16k --center 7.175M"},
                {"e.cs8", "e.cs8 --in-rate 16k --center 7.175M --freq 7.177M"},
                {"f.cs16", "f.cs16 --in-rate 16k --center 7.175M --search 7.174M:7.178M"},
                {"g.cf32", "g.cf32 --in-rate 16k --center 7.175M --sideband lsb"}};
    for (size_t i = 0; i < HFV_COUNT(ways); i++) {
        const cJSON *heard = only_transmission(test_run_ok(
            "hfvoice tx --out-rate 16k --center 7.175M --freq 7.177M --sideband lsb sent.bits %s "
            "&& "
            "hfvoice rx --json --frames heard.bits %s && grep -v '^#' heard.bits | cmp - sent.bits",
            ways[i].out, ways[i].in));
        cr_expect_eq(test_json_number(heard, "dial_hz"), 7177000, "%s", ways[i].in);
        cr_expect_str_eq(test_json_text(heard, "sideband"), "lsb", "%s", ways[i].in);
        cr_expect_float_eq(test_json_number(heard, "offset_hz"), 0, 0.5, "%s", ways[i].in);
    }
}

Test(tx, frames_saved_on_windows_give_the_same_signal) {
    test_run_ok(
        "{ printf '\\xef\\xbb\\xbf\\r\\n'; sed 's/.*/ & \\r\\n/' sent.bits; } > SENT.BITS && "
        "hfvoice tx --out-rate 8k sent.bits a.wav && hfvoice tx --out-rate 8k SENT.BITS b.wav");
    cr_expect_eq(test_run("cmp a.wav b.wav").status, 0);
}

Test(tx, bad_input_is_named_and_leaves_the_older_output) {
    test_run_ok("echo older > out.wav; : > empty.wav; head -c 30 \"$SPEECH\" > cut.wav; "
                "{ cat sent.bits; echo 0101; } > short.bits");
    test_expect_failure("hfvoice tx missing.wav out.wav", 1, "missing.wav: No such file");
    test_expect_failure("hfvoice tx empty.wav out.wav", 1, "empty.wav is empty");
    test_expect_failure("hfvoice tx cut.wav out.wav", 1, "cut short");
    test_expect_failure("hfvoice tx short.bits out.wav", 1, "41");
    cr_expect_str_eq(test_file_contents("out.wav", NULL), "older\n");
    test_expect_failure("cp \"$SPEECH\" in.wav; hfvoice tx in.wav ./in.wav", 2,
                        "overwrite the input");
}

Test(tx, a_wrong_command_line_is_explained) {
    test_expect_failure("hfvoice tx --mode 1200 sent.bits out.wav", 2, "1200");
    test_expect_failure("hfvoice tx --mod 800 sent.bits out.wav", 2, "--mode");
    test_expect_failure("hfvoice tx --call A --mi 0123456789abcdef0123456789a sent.bits out.wav", 2,
                        "--mi");
    test_expect_failure("hfvoice tx --freq 7M sent.bits out.wav", 2, "applies to IQ");
    test_expect_failure("hfvoice tx --freq 7.1M --center 7M sent.bits out.cf32", 2, "does not fit");
    test_expect_failure("hfvoice tx sent.bits", 2, "OUT");
    test_expect_failure("hfvoice tx --ptt-invert sent.bits out.wav", 2,
                        "--ptt-invert applies only");
    test_expect_failure("hfvoice tx --ptt vox --tx-limit 2 sent.bits -", 2,
                        "--tx-limit applies only");
    test_expect_failure("hfvoice tx --ptt-lead 5 sent.bits audio:none", 2, "needs --ptt");
    test_expect_failure("hfvoice tx sent.bits loopback", 2, "only a radio for talk");
    cr_expect_not(test_file_exists("out.wav") || test_file_exists("out.cf32"));
}

Test(tx, frames_from_the_800_encoder_go_out_in_mode_800) {
    const test_result heard = test_run_ok("hfvoice encode --codec lpc800 \"$SPEECH\" a.bits && "
                                          "hfvoice tx a.bits - | hfvoice rx --json -");
    const cJSON *end = cJSON_GetArrayItem(test_json_events(heard.out, "end"), 0);
    cr_expect_str_eq(test_json_text(end, "mode"), "800");
}

Test(tx, results_that_cannot_be_printed_leave_the_older_output_in_every_command) {
    const char *const irig = "--frame-rate 100 --word-bits 12 --frame-words 160 --sync FAF320 "
                             "--words 1:151:10";
    test_run_ok("echo older | tee out.wav out.pcm; hfvoice tx sent.bits in.wav; "
                "hfvoice irig insert %s \"$SPEECH\" in.pcm",
                irig);
    const test_result results[] = {
        test_run("hfvoice channel --snr 3 in.wav out.wav >/dev/full"),
        test_run("hfvoice irig extract %s in.pcm out.wav >/dev/full", irig),
        test_run("hfvoice irig insert %s \"$SPEECH\" out.pcm >/dev/full", irig),
        test_run("hfvoice rx in.wav -o out.wav >/dev/full")};
    for (size_t i = 0; i < sizeof results / sizeof *results; i++) {
        cr_expect_eq(results[i].status, 1, "command %zu", i);
        cr_expect_not_null(strstr(results[i].err, "No space left"), "%s", results[i].err);
        cr_expect_null(strstr(results[i].err, "silent"), "%s", results[i].err);
    }
    cr_expect_str_eq(test_run_ok("cat out.wav out.pcm").out, "older\nolder\n");
}

Test(tx, a_missing_port_for_hamlib_is_named_as_such) {
    test_expect_failure("hfvoice tx --ptt hamlib:3073:$PWD/none sent.bits audio:none", 1,
                        "none: No such file");
}
