/* The neural mode through `tx` and `rx`. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

/* wide.wav is 3 s of speech at 16 kHz. */
static void start_with_a_signal(void) {
    test_enter_folder();
    test_run_ok("sox /usr/share/codec2/raw/speech_orig_16k.wav wide.wav trim 0 3 && "
                "hfvoice tx --mode neural --call AB1C --out-rate 8k wide.wav neural.wav");
}

TestSuite(neural, .init = start_with_a_signal, .fini = test_leave_folder, .timeout = 200);

static double number_from(const char *command) {
    return strtod(test_run_ok("%s", command).out, NULL);
}

static double treble_dbfs(const char *path) {
    return strtod(
        test_run_ok("sox %s -n sinc 4500 stats 2>&1 | awk '/RMS lev/ {print $4}'", path).out, NULL);
}

Test(neural, it_is_heard_unasked_and_carries_wideband_speech) {
    const test_result result = test_run_ok("hfvoice rx --json neural.wav -o heard.wav");
    const cJSON *end = test_json_events(result.out, "end")->child;
    cr_expect_str_eq(test_json_text(end, "mode"), "neural");
    cr_expect_str_eq(test_json_text(end, "call"), "AB1C");
    cr_expect(cJSON_IsNull(cJSON_GetObjectItem(end, "phase_map")));
    cr_expect_eq(number_from("soxi -r heard.wav"), 16000);
    cr_expect_float_eq(treble_dbfs("heard.wav"), treble_dbfs("wide.wav"), 12);
    const cJSON *score =
        test_json_events(test_run_ok("hfvoice score --json wide.wav heard.wav").out, NULL);
    cr_expect_gt(test_json_number(score->child, "stoi"), 0.8);
}

Test(neural, a_wav_file_takes_the_rate_of_its_first_transmission_and_bare_samples_stay_at_8_khz) {
    test_run_ok(
        "hfvoice tx --out-rate 8k wide.wav plain.wav && hfvoice rx neural.wav -o one.wav && "
        "hfvoice rx neural.wav plain.wav -o first.wav && "
        "hfvoice rx plain.wav neural.wav -o second.wav && hfvoice rx neural.wav -o one.s16 && "
        "hfvoice rx neural.wav --out-rate 12k -o chosen.wav && "
        "hfvoice rx neural.wav -o - | cat > piped.wav");
    cr_expect_str_eq(test_run_ok("soxi -V1 -r first.wav second.wav chosen.wav piped.wav").out,
                     "16000\n8000\n12000\n16000\n");
    const double one_s = number_from("soxi -D one.wav");
    cr_expect_float_eq(number_from("stat -c %s one.s16") / 16000, one_s, 0.001);
    cr_expect_float_eq(number_from("soxi -D first.wav"), one_s + 134 * 0.0225, 0.001);
    cr_expect_float_eq(number_from("soxi -D second.wav"), one_s + 134 * 0.0225, 0.001);
}

Test(neural, the_archive_holds_it_from_a_search_of_the_lower_sideband) {
    const test_result result = test_run_ok(
        "hfvoice tx --mode neural --call AB1C --out-rate 24k --out-format iq-wav --center 7.17M "
        "--freq 7.175M --sideband lsb wide.wav band.wav && "
        "hfvoice rx --out-dir heard --soft soft.txt band.wav > /dev/null && hfvoice rx --json "
        "heard/signals");
    cr_expect(strstr(test_file_contents("heard/index.csv", NULL), ",neural,"));
    cr_expect_eq(number_from("soxi -r heard/*.wav"), 16000);
    cr_expect_eq(number_from("ls heard/*.png | wc -l"), 1);
    cr_expect_eq(number_from("grep -vc '^#' soft.txt || true"), 0);
    const cJSON *again = test_json_events(result.out, "end")->child;
    cr_expect_str_eq(test_json_text(again, "call"), "AB1C");
    cr_expect_float_eq(test_json_number(again, "dial_hz"), 7175000, 3);
}

Test(neural, what_belongs_to_the_standard_is_refused) {
    test_expect_failure(
        "hfvoice encode --codec lpc10 wide.wav a.bits && hfvoice tx --mode neural a.bits a.wav", 2,
        "sends only speech");
    test_expect_failure("hfvoice tx --mode neural --control 3 wide.wav a.wav", 2,
                        "--control belongs");
    test_expect_failure("hfvoice tx --mode neural --mi 000000000000000000000000001 wide.wav a.wav",
                        2, "--mi belongs");
    test_expect_failure("hfvoice rx --mode neural --frames b.bits neural.wav", 2,
                        "--frames belongs");
    test_expect_failure("hfvoice rx --mode neural wide.wav", 3, "no neural signal was found");
    test_expect_failure("hfvoice rx --mode 800 neural.wav", 3, "no STANAG 4197 signal was found");
}
