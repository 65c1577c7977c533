/* What release 0.1.0 stored opens whole, and what it reported is still reported. */
#include "apps/sim/stoi.h"
#include "tests/commands/wav_speech.h"
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void start_with_what_was_stored(void) {
    test_enter_folder();
    test_run_ok("cp -r '" HFV_SOURCE_DIR "/tests/released/stored/'* .");
}

TestSuite(released, .init = start_with_what_was_stored, .fini = test_leave_folder, .timeout = 120);

static const char *const modes[] = {"2400", "800"};

/* New fields may come, and measurements may get better. */
static void expect_fields_kept(const cJSON *then, const cJSON *now) {
    const cJSON *field;
    cJSON_ArrayForEach(field, then) {
        const char *name = field->string;
        const cJSON *today = cJSON_GetObjectItemCaseSensitive(now, name);
        cr_assert(today, "%s is gone", name);
        const double slack = strstr(name, "_s")                            ? 0.01
                             : strstr(name, "_hz")                         ? 1
                             : strstr(name, "_db") || strstr(name, "_ppm") ? 10
                                                                           : 0;
        if (cJSON_IsNumber(field))
            cr_expect_float_eq(cJSON_GetNumberValue(today), field->valuedouble, slack, "%s", name);
        else
            cr_expect(cJSON_Compare(field, today, true), "%s has changed", name);
    }
}

Test(released, its_signals_give_the_same_events_and_frames) {
    for (size_t i = 0; i < 2; i++) {
        const cJSON *then =
            test_json_events(test_run_ok("cat events-%s.jsonl", modes[i]).out, NULL);
        const cJSON *now =
            test_json_events(test_run_ok("hfvoice rx --json signal-%1$s.wav --frames now.bits && "
                                         "cmp now.bits heard-%1$s.bits",
                                         modes[i])
                                 .out,
                             NULL);
        cr_assert(cJSON_GetArraySize(then) == 2 && cJSON_GetArraySize(now) == 2);
        expect_fields_kept(then->child, now->child);
        expect_fields_kept(then->child->next, now->child->next);
    }
}

Test(released, its_frames_are_sent_exactly_and_in_their_mode) {
    static const char *const packed[] = {"speech.lpc10", "speech.lpc800"};
    for (size_t i = 0; i < 2; i++) {
        test_run_ok("hfvoice tx --out-rate 8k heard-%1$s.bits signal-%1$s.wav && "
                    "hfvoice rx signal-%1$s.wav --frames now.bits && cmp now.bits heard-%1$s.bits",
                    modes[i]);
        test_run_ok("hfvoice tx --out-rate 8k %2$s signal-%1$s.wav && "
                    "hfvoice rx signal-%1$s.wav --frames now.bits && cmp now.bits heard-%1$s.bits",
                    modes[i], packed[i]);
    }
}

static void expect_speech_as_released(const char *name) {
    char path[64];
    snprintf(path, sizeof path, "decoded-%s.wav", name);
    const test_samples then = test_wav_speech(path), now = test_wav_speech("now.wav");
    cr_expect_eq(now.count, then.count, "%s", name);
    hfv_stoi_score score;
    cr_assert_eq(hfv_stoi((hfv_clip){.samples = then.data, .count = then.count},
                          (hfv_clip){.samples = now.data, .count = now.count}, &score),
                 HFV_OK);
    cr_expect_gt(score.stoi, 0.9, "%s", name);
    cr_expect_float_eq(score.level_db, 0, 2, "%s", name);
    free(then.data);
    free(now.data);
}

Test(released, its_coded_speech_and_telemetry_decode_to_the_same_speech) {
    static const char *const codecs[] = {"lpc10", "lpc800", "apc", "cvsd16", "cvsd32", "ulaw"};
    for (size_t i = 0; i < sizeof codecs / sizeof *codecs; i++) {
        test_run_ok("hfvoice decode --codec %1$s speech.%1$s now.wav", codecs[i]);
        expect_speech_as_released(codecs[i]);
    }
    test_run_ok("hfvoice decode --codec lpc800 heard-800.bits now.wav");
    expect_speech_as_released("lpc800");
    test_run_ok("hfvoice irig extract --frame-rate 100 --word-bits 12 --frame-words 40 "
                "--sync FAF320 --words 1:31:2 telemetry.pcm now.wav");
    expect_speech_as_released("irig");
}

/* They are for the user's own programs, so their layout and their signs are what must hold. */
Test(released, its_soft_values_mean_what_todays_do) {
    test_run_ok("hfvoice rx signal-2400.wav --soft now.txt; "
                "signs() { awk 'NR == 1 { print } !/^#/ { printf \"%%s \", $1; "
                "for (i = 2; i <= NF; i++) printf \"%%d\", ($i < 0); print \"\" }' $1; }; "
                "cmp <(signs soft.txt) <(signs now.txt)");
}

Test(released, its_settings_file_runs_a_station) {
    const test_result result =
        test_run_ok("cp $SPEECH speech.wav; echo key | hfvoice talk --config talk.conf");
    const cJSON *end = test_json_events(result.out, "end")->child;
    cr_assert(end, "%s%s", result.out, result.err);
    cr_expect_str_eq(test_json_text(end, "call"), "OLD STATION");
    cr_expect_eq(test_json_number(end, "control"), 3);
    cr_expect_float_eq(test_json_number(end, "offset_hz"), 20, 2);
    cr_expect(test_file_exists("record.wav"));
}

Test(released, its_sweep_log_merges_and_resumes) {
    /* Columns may have been added, so those of the release are picked by name. */
    test_run_ok(
        "hfvoice sim merge --out-dir merged sweep && awk -F, -v OFS=, "
        "'NR == 1 { n = split($0, wanted) } NR == FNR { next } "
        "FNR == 1 { for (i = 1; i <= NF; i++) at[$i] = i } "
        "{ for (i = 1; i <= n; i++) printf \"%%s%%s\", $at[wanted[i]], i < n ? OFS : ORS }' "
        "sweep/results.csv merged/results.csv | cmp - sweep/results.csv");
    test_expect_failure("sed -i '$d' sweep/sweep.log && hfvoice sim --mode 2400,800 --profile poor "
                        "--snr 3,9 --seconds 2 --over 1 --out-dir sweep",
                        0, "resuming, with 1 transmission");
}
