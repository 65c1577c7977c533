/* hfvoice score, on files and on folders. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(score, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

static const cJSON *score(const char *operands) {
    return test_json_events(test_run_ok("hfvoice score --json %s", operands).out, "score")->child;
}

/* The values are those of an independent implementation, in Python, on the same files. */
Test(score, stoi_and_estoi_have_their_known_values_for_sox_lpc10_and_for_overload) {
    test_run_ok("sox -V1 -D $SPEECH a.lpc10 && sox -V1 -D a.lpc10 -b 16 coded.wav && "
                "sox -V1 -D $SPEECH -b 16 overloaded.wav gain 40");
    const cJSON *coded = score("$SPEECH coded.wav"), *overloaded = score("$SPEECH overloaded.wav");
    cr_expect_float_eq(test_json_number(coded, "stoi"), 0.829, 0.005);
    cr_expect_float_eq(test_json_number(coded, "estoi"), 0.625, 0.005);
    cr_expect_float_eq(test_json_number(overloaded, "stoi"), 0.591, 0.005);
    cr_expect_float_eq(test_json_number(overloaded, "estoi"), 0.511, 0.005);
}

/* Here the top bands hold little but what leaks through the resampler. */
Test(score, speech_through_a_narrow_filter_has_its_known_value) {
    test_run_ok("sox -V1 -D $SPEECH -b 16 narrow.wav sinc -1500");
    const cJSON *narrow = score("$SPEECH narrow.wav");
    cr_expect_float_eq(test_json_number(narrow, "stoi"), 0.8621, 0.003);
    cr_expect_float_eq(test_json_number(narrow, "estoi"), 0.6735, 0.005);
}

Test(score, a_delay_is_found_either_way_at_any_rate_and_deep_in_a_long_recording) {
    test_run_ok("sox -V1 $SPEECH -r 44100 late.flac pad 7.25 gain -6");
    const cJSON *late = score("$SPEECH late.flac");
    cr_expect_eq(test_json_number(late, "delay_ms"), 7250);
    cr_expect_gt(test_json_number(late, "stoi"), 0.99);
    cr_expect_float_eq(test_json_number(late, "level_db"), -6, 0.1);
    test_run_ok("sox -V1 $SPEECH padded.wav pad 0.4");
    cr_expect_eq(test_json_number(score("padded.wav - <$SPEECH"), "delay_ms"), -400);
}

Test(score, folders_are_matched_by_name_and_give_the_mean) {
    test_run_ok("mkdir a b && cp $SPEECH a/1.wav && cp $SPEECH a/2.wav && "
                "sox -V1 -D $SPEECH b/1.flac && sox -V1 -D $SPEECH -b 16 b/2.wav gain 40");
    const cJSON *mean = score("a b/");
    cr_expect_float_eq(test_json_number(mean, "stoi"), (1 + 0.591) / 2, 0.005);
    cr_expect_str_eq(test_json_text(cJSON_GetObjectItem(mean, "files")->child, "degraded"),
                     "b/1.flac");
    test_expect_failure("hfvoice score a b --log b/2.wav", 2, "b/2.wav");
    const test_result unmatched = test_run("mv b/2.wav b/3.wav && hfvoice score a b");
    cr_expect(unmatched.status == 1 && !*unmatched.out);
    cr_expect(strstr(unmatched.err, "a/2.wav has no namesake"), "%s", unmatched.err);
    cr_expect(strstr(unmatched.err, "b/3.wav has no namesake"), "%s", unmatched.err);
    test_expect_failure("hfvoice score a $SPEECH", 2, "a is a folder");
}

Test(score, silence_and_a_file_too_short_get_a_message_and_no_number) {
    test_run_ok("sox -n -r 8000 -b 16 silent.wav trim 0 2 && sox $SPEECH short.wav trim 0.5 0.3 && "
                "sox short.wav padded.wav pad 1 1 && sox silent.wav dc.wav dcshift 0.3");
    static const char *const cases[][2] = {{"silent.wav $SPEECH", "silent.wav: it is silent"},
                                           {"$SPEECH silent.wav", "silent.wav: it is silent"},
                                           {"$SPEECH dc.wav", "dc.wav: it is silent"},
                                           {"$SPEECH short.wav", "short.wav: it is too short"},
                                           {"padded.wav $SPEECH", "padded.wav: it is too short"},
                                           {"$SPEECH none.wav", "none.wav: No such file"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const test_result result = test_run("hfvoice score --json %s", cases[i][0]);
        cr_expect(result.status == 1 && !*result.out && strstr(result.err, cases[i][1]), "%s%s",
                  result.out, result.err);
    }
}
