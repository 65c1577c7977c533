/* hfvoice channel, measured from its files. sox makes the signals. */
#include "dsp/maths.h"
#include "tests/commands/wav_speech.h"
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RATE_HZ = 8000 };

/* A tone of 1 kHz at -23 dBFS for 10 s, then 10 s of silence. */
static void enter_with_tone(void) {
    test_enter_folder();
    test_run_ok("sox -D -r 8000 -n -b 16 tone.wav synth 10 sine 1000 vol 0.1 pad 0 10");
}

TestSuite(channel_command, .init = enter_with_tone, .fini = test_leave_folder, .timeout = 120);

static double power_between(test_samples audio, int first_s, int end_s) {
    double energy = 0;
    for (int i = first_s * RATE_HZ; i < end_s * RATE_HZ; i++) energy += pow(audio.data[i], 2);
    return energy / ((end_s - first_s) * RATE_HZ);
}

static double tone_power(test_samples audio, double frequency_hz) {
    double complex sum = 0;
    for (int i = RATE_HZ; i < 9 * RATE_HZ; i++)
        sum += audio.data[i] * cexp(-I * HFV_TAU * frequency_hz * i / RATE_HZ);
    return 2 * pow(cabs(sum) / (8 * RATE_HZ), 2);
}

static void expect_snr(const char *command, double snr_db) {
    test_run_ok("%s", command);
    const test_samples out = test_wav_speech("out.wav");
    cr_assert_eq(out.count, 20 * RATE_HZ, "%s", command);
    const double noise_in_3_khz = power_between(out, 11, 20) * 3000 / 4000;
    cr_expect_float_eq(hfv_power_to_db(tone_power(out, 1000) / noise_in_3_khz), snr_db, 0.1, "%s",
                       command);
    free(out.data);
}

Test(channel_command, each_way_to_set_the_noise_gives_its_snr_and_silence_is_not_signal) {
    expect_snr("hfvoice channel --snr 10 tone.wav out.wav", 10);
    expect_snr("hfvoice channel --cn0 44.77 tone.wav out.wav", 10);
    expect_snr("cat tone.wav | hfvoice channel --snr 10 --signal-dbfs -23.01 - out.wav", 10);
    /* Two equal tones peak 3 dB above their average, and each has half of that. */
    test_run_ok("sox -D -r 8000 -n -b 16 pair.wav synth 10 sine 1000 sine 1300 remix 1v0.1,2v0.1 "
                "fade h 0.02 10 pad 0 10");
    expect_snr("hfvoice channel --peak-snr 16.02 pair.wav out.wav", 10);
}

Test(channel_command, a_stream_at_an_unexpected_level_brings_advice) {
    const test_result result = test_run_ok("cat tone.wav | hfvoice channel --snr 10 - out.wav");
    cr_expect(strstr(result.err, "--signal-dbfs -23.0"), "%s", result.err);
}

Test(channel_command, a_pipe_from_tx_is_taken_at_its_true_level_in_both_modes) {
    static const char *const modes[] = {"2400", "800"};
    for (size_t i = 0; i < HFV_COUNT(modes); i++) {
        const char *lines = test_run_ok("hfvoice tx --mode %s --out-rate 8000 $SPEECH a.wav >&2 && "
                                        "hfvoice channel --json a.wav b.wav && "
                                        "cat a.wav | hfvoice channel --json - c.wav",
                                        modes[i])
                                .out;
        const cJSON *file = test_json_events(lines, "channel")->child, *pipe = file->next;
        cr_expect_float_eq(test_json_number(pipe, "signal_dbfs"),
                           test_json_number(file, "signal_dbfs"), 0.2, "mode %s", modes[i]);
    }
}

Test(channel_command, the_offset_the_carrier_and_the_interference_land_where_asked) {
    test_run_ok("sox -D -r 11025 -n -b 16 other.wav synth 12 sine 2500 vol 0.5 && "
                "hfvoice channel --offset 60 --carrier 1800 --carrier-db -6 "
                "--interference other.wav --interference-db -10 tone.wav out.wav");
    const test_samples out = test_wav_speech("out.wav");
    const double signal = tone_power(out, 1060);
    cr_expect_lt(tone_power(out, 1000), 1e-5 * signal);
    cr_expect_float_eq(hfv_power_to_db(tone_power(out, 1800) / signal), -6, 0.1);
    cr_expect_float_eq(hfv_power_to_db(tone_power(out, 2500) / signal), -10, 0.1);
    free(out.data);
}

Test(channel_command, a_seed_repeats_and_a_profile_is_its_two_paths) {
    test_run_ok("hfvoice channel --snr 5 --profile poor --seed 7 tone.wav a.wav && "
                "hfvoice channel --snr 5 --path 0:0:0:1 --path 2:0:0:1 --seed 7 tone.wav b.wav && "
                "hfvoice channel --snr 5 --profile poor --seed 8 tone.wav c.wav && "
                "cmp a.wav b.wav && ! cmp -s a.wav c.wav");
}

Test(channel_command, the_output_never_overflows) {
    test_run_ok("sox -D tone.wav loud.wav vol 9.9 && "
                "hfvoice channel --profile flutter --snr -10 --crashes 20 loud.wav out.wav");
    const test_samples out = test_wav_speech("out.wav");
    float peak = 0;
    for (size_t i = 0; i < out.count; i++) peak = fmaxf(peak, fabsf(out.data[i]));
    cr_expect(peak > 0.05 && peak < 0.999, "%f", peak);
    free(out.data);
}

Test(channel_command, iq_keeps_its_length_and_moves_to_negative_frequencies) {
    test_run_ok("sox -r 8000 -n -c 2 -t f32 in.cf32 synth 1 sine 0 0 25 sine 0 vol 0.5 && "
                "hfvoice channel --in-rate 8000 --offset -500 in.cf32 out.cf32");
    size_t size;
    const float complex *out = (const float complex *)test_file_contents("out.cf32", &size);
    cr_assert_eq(size, RATE_HZ * sizeof *out);
    cr_expect_float_eq(cargf(out[4001] * conjf(out[4000])) * RATE_HZ / HFV_TAU, -500, 0.1);
}

Test(channel_command, what_cannot_be_done_is_refused_and_nothing_is_harmed) {
    test_run_ok("cp tone.wav kept.wav && cp tone.wav out.wav && "
                "sox -D -r 8000 -n -b 16 silent.wav trim 0 1");
    static const struct {
        const char *options, *message;
    } wrong[] = {{"--profile por", "poor"},
                 {"--snr 1,2", "only sim takes a list"},
                 {"--snr 1 --cn0 40", "not both"},
                 {"--profile poor --path 0:0:0:1", "not both"},
                 {"--path 1:2:3", "MS:DB:SHIFT_HZ:SPREAD_HZ"},
                 {"--offset 4001", "half the rate"},
                 {"--passband 2700:300", "holds nothing"},
                 {"--crash-db 3", "needs --crashes"}};
    for (size_t i = 0; i < HFV_COUNT(wrong); i++) {
        char command[128];
        snprintf(command, sizeof command, "hfvoice channel %s tone.wav out.wav", wrong[i].options);
        test_expect_failure(command, 2, wrong[i].message);
    }
    test_expect_failure("hfvoice channel --snr 5 silent.wav out.wav", 1, "it is silent");
    test_expect_failure("hfvoice channel missing.wav out.wav", 1, "missing.wav");
    cr_expect_neq(test_run("hfvoice channel --snr 5 tone.wav ./tone.wav").status, 0);
    cr_expect_neq(test_run("hfvoice channel --interference out.wav tone.wav out.wav").status, 0);
    test_run_ok("cmp tone.wav kept.wav && cmp out.wav kept.wav");
}
