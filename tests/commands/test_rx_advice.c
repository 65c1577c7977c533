/* What `hfvoice rx` says of its input's level, and of an input that was read the wrong way. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static void start_with_a_signal(void) {
    test_enter_folder();
    test_run_ok(
        "hfvoice tx --out-rate 8k $SPEECH clean.wav && sox -D clean.wav padded.wav pad 2 3 && "
        "hfvoice channel --snr 20 padded.wav signal.s16");
}

TestSuite(rx_advice, .init = start_with_a_signal, .fini = test_leave_folder, .timeout = 120);

Test(rx_advice, the_level_is_that_of_the_transmission_and_not_of_the_recording) {
    const test_result result = test_run_ok("hfvoice rx --json padded.wav");
    const cJSON *end = test_json_events(result.out, "end")->child;
    const double dbfs =
        strtod(test_run_ok("sox clean.wav -n stats 2>&1 | awk '/RMS lev/ {print $4}'").out, NULL);
    cr_expect_float_eq(test_json_number(end, "level_dbfs"), dbfs, 0.2);
    cr_expect_eq(test_json_number(end, "clipped"), 0);
    cr_expect(!strstr(result.err, "overdriven"));
}

Test(rx_advice, overdriven_input_gets_a_warning_though_it_decodes) {
    static const char *const depths[] = {"16", "8"};
    for (size_t i = 0; i < 2; i++) {
        const test_result result = test_run_ok(
            "sox -V1 -D clean.wav -b %s loud.wav gain 16 && hfvoice rx --json loud.wav", depths[i]);
        const double share = strtod(
            test_run_ok("sox loud.wav -t dat - | awk '!/^;/ { n++; c += $2 > 0.992 || $2 == -1 } "
                        "END { print c / n }'")
                .out,
            NULL);
        cr_expect_gt(share, 0.1);
        cr_expect_float_eq(test_json_number(test_json_events(result.out, "end")->child, "clipped"),
                           share, 0.01);
        cr_expect(strstr(result.err, "loud.wav is overdriven"), "%s", result.err);
    }
    test_expect_failure(
        "sox -V1 -R -r 8k -n -b 16 noise.wav synth 3 whitenoise gain 25 && hfvoice rx noise.wav", 3,
        "overdriven");
}

Test(rx_advice, clipping_below_full_scale_gets_the_warning_too) {
    static const char *const later[] = {"-b 16 low.wav vol 0.99", "-b 16 low.wav gain -12",
                                        "-b 8 low.wav vol 0.89 dcshift 0.02"};
    test_run_ok("sox -V1 -D clean.wav loud.wav gain 14");
    for (size_t i = 0; i < sizeof later / sizeof *later; i++) {
        const test_result result =
            test_run_ok("sox -D loud.wav %s && hfvoice rx --json low.wav", later[i]);
        cr_expect(strstr(result.err, "clipped at its own peak"), "%s: %s", later[i], result.err);
        cr_expect_eq(test_json_number(test_json_events(result.out, "end")->child, "clipped"), 0);
    }
}

Test(rx_advice, tones_silence_few_bits_and_our_own_clipper_are_not_overdrive) {
    const test_result result = test_run_ok(
        "mkdir in && for mode in 800 neural; do hfvoice tx --mode $mode $SPEECH in/$mode.wav; "
        "done; "
        "for bits in 8 16; do for gain in -1 -8 -30; do "
        "sox -D clean.wav -b $bits in/$bits$gain.wav norm $gain; for hz in 0 50 997 1000; do "
        "sox -D -r 8k -n -b $bits in/$bits$gain-$hz.wav synth 1 sine $hz gain $gain; "
        "done; done; done; hfvoice rx in");
    cr_expect(strstr(result.err, "of 32 files") && !strstr(result.err, "overdriven"), "%s",
              result.err);
}

Test(rx_advice, a_second_tuner_that_is_passed_over_is_named) {
#define TUNERS "SDRuno_20250314_183000Z_7100kHz.wav"
    test_run_ok("hfvoice tx --out-rate 12k --center 7.1M --freq 7.101M $SPEECH a.cs16 && "
                "sox -t s16 -r 12k -c 2 a.cs16 " TUNERS " remix 1 2 1 2");
    test_expect_failure("hfvoice rx " TUNERS, 0, "second tuner was not searched; --in-channel iq2");
    cr_expect(!strstr(test_run_ok("hfvoice rx --in-channel iq2 " TUNERS).err, "not searched"));
}

Test(rx_advice, a_common_rate_that_would_decode_is_named) {
    test_expect_failure("hfvoice rx --in-rate 48k signal.s16", 3, "Give --in-rate 8000.");
    test_expect_failure("hfvoice channel --in-rate 8k --out-rate 48k signal.s16 fast.s16 && "
                        "hfvoice rx --in-rate 44.1k fast.s16",
                        3, "Give --in-rate 48000.");
    test_expect_failure("hfvoice tx --out-rate 48k --center 7M --freq 7.005M $SPEECH band.cs16 && "
                        "hfvoice rx --in-rate 192k band.cs16",
                        3, "Give --in-rate 48000.");
}

Test(rx_advice, an_uncommon_rate_is_told_from_the_width_of_the_signal) {
    const test_result result =
        test_run("hfvoice channel --in-rate 8k --out-rate 9500 signal.s16 odd.s16 "
                 "&& hfvoice rx --in-rate 8k odd.s16");
    const char *near = strstr(result.err, "is near ");
    cr_assert(near, "%s", result.err);
    cr_expect_float_eq(strtod(near + strlen("is near "), NULL), 9500, 300);
}

Test(rx_advice, bare_samples_a_byte_out_of_step_are_named) {
    test_run_ok("sox -t s16 -r 8k signal.s16 signal.f32 && tail -c +2 signal.s16 > late.s16 && "
                "tail -c +2 signal.f32 > late.f32");
    test_expect_failure("hfvoice rx --in-rate 8k late.s16", 3, "a byte out of step");
    test_expect_failure("hfvoice rx --in-rate 8k late.f32", 3, "out of step. 'tail -c +4'");
    test_expect_failure("cat late.s16 | hfvoice rx --in-rate 8k --in-format s16 -", 3,
                        "a byte out of step");
}

Test(rx_advice, noise_and_speech_are_blamed_on_neither) {
    test_run_ok("sox -R -n -r 8k -b 16 white.wav synth 20 whitenoise vol 0.3 && "
                "sox -R white.wav filtered.wav sinc 300-2700 && sox -R $SPEECH -b 8 speech.wav");
    static const char *const inputs[] = {"white.wav", "filtered.wav", "speech.wav"};
    for (size_t i = 0; i < sizeof inputs / sizeof *inputs; i++) {
        const test_result result = test_run("hfvoice rx %s", inputs[i]);
        cr_expect_eq(result.status, 3);
        cr_expect(!strstr(result.err, "rate is wrong") && !strstr(result.err, "Give --in-rate") &&
                      !strstr(result.err, "out of step"),
                  "%s", result.err);
    }
}
