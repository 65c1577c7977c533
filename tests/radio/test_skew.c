/* IQ whose Q is a sample late or early. */
#include "tests/radio/files.h"

#include "dsp/maths.h"
#include "dsp/random.h"
#include "radio/wrap/skew_meter.h"

#include <stdio.h>

TestSuite(skew, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

/* A second of noise comes first, as the lag must be found while the signal begins. */
static void make_skewed(int rate_hz, int offset_hz, int lag) {
    test_run_ok(
        "sox $SPEECH -t wav - trim 0 1.2 2>/dev/null | hfvoice tx --call N0CALL --out-format cf32 "
        "--out-rate %d --center 7M --freq %d - a.cf32 && "
        "sox -R -m -t f32 -r %d -c 2 <(head -c %d /dev/zero; cat a.cf32) "
        "-t f32 -r %d -c 2 <(sox -R -r %d -c 2 -n -t f32 - synth 4 whitenoise whitenoise vol "
        "0.1) "
        "-b 16 a.wav delay %ds %ds",
        rate_hz, 7000000 + offset_hz, rate_hz, 8 * rate_hz, rate_hz, rate_hz, lag<0, lag> 0);
}

/* From a quarter of the rate on, the image is the stronger of the two. */
Test(skew, one_transmission_is_reported_and_on_its_own_side) {
    static const int cases[][3] = {{48000, 5000, 1}, {48000, -19000, 1}, {96000, 22000, -1}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        make_skewed(cases[i][0], cases[i][1], cases[i][2]);
        const test_result heard = test_run_ok("cat a.wav | hfvoice rx --json --center 7M -");
        const cJSON *ends = test_json_events(heard.out, "end");
        cr_assert_eq(cJSON_GetArraySize(ends), 1, "%s", heard.out);
        cr_expect_float_eq(test_json_number(ends->child, "dial_hz"), 7e6 + cases[i][1], 3);
        cr_expect_str_eq(test_json_text(ends->child, "call"), "N0CALL");
        EXPECT_HOLDS(heard.err, cases[i][2] > 0 ? "Q lags I" : "Q leads I");
    }
}

/* The length is even, so only the samples show it. */
Test(skew, bytes_out_of_step_are_named_and_give_one_transmission) {
    static const int cases[][2] = {{48000, 5000}, {250000, 60000}, {1024000, -200000}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        const test_result heard = test_run_ok(
            "sox $SPEECH -t wav - trim 0 0.3 2>/dev/null | hfvoice tx --out-rate %d --center 7M "
            "--freq %d - a.cu8 && tail -c +2 a.cu8 | head -c -1 > b.cu8 && "
            "hfvoice rx --json --in-rate %d b.cu8",
            cases[i][0], 7000000 + cases[i][1], cases[i][0]);
        cr_expect_eq(cJSON_GetArraySize(test_json_events(heard.out, "end")), 1, "%s", heard.out);
        EXPECT_HOLDS(heard.err, "b.cu8 is a byte out of step");
        cr_expect(
            !strstr(test_run_ok("hfvoice rx --in-rate %d a.cu8", cases[i][0]).err, "warning"));
    }
    test_expect_failure("head -c 999 a.cu8 > c.cu8 && hfvoice rx --in-rate 48k c.cu8", 3,
                        "or is a byte out of step");
}

Test(skew, a_recording_may_begin_inside_the_signal) {
    make_skewed(48000, 8000, 1);
    const test_result heard = test_run_ok("hfvoice rx --json --from 2.6 a.wav");
    cr_expect_eq(cJSON_GetArraySize(test_json_events(heard.out, "end")), 1, "%s", heard.out);
}

Test(skew, the_head_that_is_measured_keeps_every_sample_and_retune_in_its_place) {
    static test_bytes file;
    test_put_ramp(&file, -20000, 40000);
    test_save(&file, "a.sigmf-data");
    test_save_text("a.sigmf-meta",
                   "{\"global\": {\"core:datatype\": \"ci16_le\", \"core:sample_rate\": 24000},"
                   " \"captures\": [{\"core:sample_start\": 0, \"core:frequency\": 7e6},"
                   " {\"core:sample_start\": 5000, \"core:frequency\": 8e6}]}");
    const test_reading *reading = test_read("a.sigmf-meta", NULL);
    test_expect_ramp(reading, -20000, 40000);
    cr_expect(reading->retunes == 1 && reading->retuned_at == 5000);
}

typedef enum { NOISE, CRASHES, AM_AT_THE_CENTRE, UNEQUAL_CHANNELS, SAME_AUDIO, SCENES } scene;

static float complex sample_of(scene which, long i, hfv_random *random) {
    const float complex noise =
        hfv_complex((float)hfv_random_gaussian(random), (float)hfv_random_gaussian(random));
    float complex tones = 0;
    for (int k = 0; k < 8; k++)
        tones += hfv_phasor((double)i * (1000 + 290.0 * k) / 48000 + k * k / 7.0);
    switch (which) {
    case CRASHES: return noise + (i % 700 == 0 ? 1000 * noise : 0);
    case AM_AT_THE_CENTRE: return 0.01f * noise + hfv_phasor(0.1) * (10 + crealf(tones));
    case UNEQUAL_CHANNELS: return 0.01f * noise + tones + 0.05f * hfv_phasor(0.25) * conjf(tones);
    case SAME_AUDIO: return hfv_complex(crealf(noise), crealf(noise));
    default: return noise;
    }
}

Test(skew, nothing_else_is_taken_for_it) {
    for (scene which = NOISE; which < SCENES; which++) {
        hfv_random random = hfv_random_start(1, which);
        hfv_skew_meter *meter = hfv_skew_meter_create(48000);
        long moved = 0;
        for (long i = 0; i < 100000; i++) {
            const float complex z = sample_of(which, i, &random);
            moved += hfv_skew_meter_push(meter, (float[]){crealf(z), cimagf(z)}, 1) != 0;
        }
        cr_expect_eq(moved, 0, "scene %d", which);
        hfv_skew_meter_destroy(meter);
    }
}
