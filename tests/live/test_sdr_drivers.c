/* The real SoapyRTLSDR and SoapyHackRF modules. */
#include "radio/endpoint.h"
#include "tests/live/stand_ins.h"

#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

TestSuite(drivers, .init = test_enter_stand_ins, .fini = test_leave_live, .timeout = 200);

#define HACKRF "soapy:driver=hackrf --ptt sdr --freq 7.177M "
#define BURST "hfvoice rx --json --in-rate 250k --center 7.127M --freq 7.177M burst%d.cs8"

static const cJSON *hear_dongle(const char *options) {
    test_make_air();
    test_process *rx =
        test_start("rx", "hfvoice rx --json soapy:driver=rtlsdr --freq 7.177M %s", options);
    const cJSON *end = test_await_call(rx, "end", 0);
    kill(rx->pid, SIGINT);
    test_expect_end(rx, 0, NULL);
    return end;
}

/* Uncorrected, it would be 217 Hz out. */
Test(drivers, an_rtl_sdr_samples_hf_directly_and_keeps_its_ppm) {
    setenv("DONGLE_PPM", "30.5", true);
    const cJSON *end = hear_dongle("--sdr-ppm 30.5");
    cr_expect_float_eq(test_json_number(end, "offset_hz"), 0, 1.5);
    if (fabs(test_air_utc_error_s(end)) > 0.5) test_skip_if_starved();
    cr_expect_float_eq(test_air_utc_error_s(end), 0, 0.5);
    cr_expect(test_count_in("device.log", "ppm 30\n") == 1 &&
              test_count_in("device.log", "ppm") == 1);
}

Test(drivers, a_blog_v4_keeps_its_upconverter) {
    setenv("DONGLE_PRODUCT", "Blog V4", true);
    cr_expect_float_eq(test_json_number(hear_dongle(""), "dial_hz"), TEST_AIR_DIAL_HZ, 2);
    cr_expect_eq(test_count_in("device.log", "direct 2"), 0);
}

Test(drivers, a_failure_quotes_what_the_driver_only_logged) {
    setenv("DONGLE_BROKEN", "1", true);
    setenv("HACKRF_BROKEN", "1", true);
    test_expect_failure("hfvoice rx soapy:driver=rtlsdr --freq 7.177M", 1,
                        "the driver said: rtlsdr_get_device_usb_strings(0) failed");
    test_expect_failure(
        "hfvoice tx $SPEECH " HACKRF, 1,
        "cannot set the gain; the driver said: setGain(0.000000) returned USB error");
    cr_expect_eq(test_count_in("device.log", "mode tx"), 0);
}

Test(drivers, a_hackrf_sends_its_last_frame_at_its_default_rate) {
    const test_result sent = test_run_ok("sox $SPEECH short.wav trim 0 0.3 && hfvoice tx short.wav "
                                         "--mode 800 --ptt-lead 1000 " HACKRF);
    cr_expect_eq(test_count_in("device.log", "rate 8000000\n"), 1);
    const test_result heard = test_run(BURST, 1);
    if (strstr(sent.err, "underrun") || !strstr(heard.out, "\"eot\":true")) test_skip_if_starved();
    cr_expect(strstr(heard.out, "\"eot\":true"), "%s", heard.out);
}

static double seconds_before_sound(const char *path) {
    size_t size, at = 0;
    const char *values = test_file_contents(path, &size);
    while (at < size && abs((signed char)values[at]) <= 2) at++;
    return (double)at / 2 / 250e3;
}

/* At this rate its transfers hold a quarter of a second. */
Test(drivers, a_hackrf_starts_each_transmission_clean_whole_and_amplified) {
    test_process *talk = test_start(
        "talk", "hfvoice talk --json --mic $SPEECH --speaker heard.wav --mode 800 --reserve 500 "
                "--sdr-rate 2M --tx-gain 40 --radio " HACKRF);
    test_await_text("device.log", "mode rx", 1);
    test_say(talk, "key\n");
    TEST_AWAIT(test_file_exists("burst1.cs8") &&
                   test_run("test $(stat -c %%s burst1.cs8) -gt 300000").status == 0,
               "nothing was sent");
    test_say(talk, "drop\n");
    test_await_text("device.log", "mode rx", 2);
    test_say(talk, "key\nunkey\n");
    test_await_text("device.log", "mode rx", 3);
    test_say(talk, "quit\n");
    test_expect_end(talk, 0, NULL);
    cr_expect_eq(test_count_in("device.log", "tx ended with amplifier 1"), 2);
    cr_expect_eq(test_count_in("device.log", "rx ended with amplifier 1"), 0);
    const test_result heard = test_run(BURST, 2);
    if (!strstr(heard.out, "\"eot\":true")) test_skip_if_starved();
    cr_assert(strstr(heard.out, "\"eot\":true"), "%s", heard.out);
    const double start_s = test_json_number(test_json_events(heard.out, "end")->child, "start_s");
    const double sound_s = seconds_before_sound("burst2.cs8");
    if (fabs(sound_s - start_s) > 0.02) test_skip_if_starved();
    cr_expect_float_eq(sound_s, start_s, 0.02);
}

Test(drivers, a_hackrf_goes_off_the_air_when_the_program_is_killed) {
    test_process *tx = test_start("tx", "hfvoice tx $SPEECH --sdr-rate 2M " HACKRF);
    test_await_text("device.log", "mode tx", 1);
    const int stops = test_count_in("device.log", "mode off");
    kill(tx->pid, SIGKILL);
    cr_expect_eq(test_wait(tx), 128 + SIGKILL);
    test_await_text("device.log", "mode off",
                    stops + 2); /* As it is listed, and as it is closed. */
}

static hfv_block next_samples(hfv_source *source) {
    float samples[2 * 1024];
    hfv_block block = {0};
    hfv_error error = {0};
    while (!block.count)
        cr_assert_eq(hfv_source_read(source, samples, 1024, &block, &error), HFV_READ_OK, "%s",
                     error.text);
    return block;
}

Test(drivers, a_running_rtl_sdr_crosses_between_its_tuner_and_direct_sampling) {
    cr_assert(dlopen(HFV_BUILD_DIR "/tests/stand_ins/librtlsdr.so.0", RTLD_NOW | RTLD_GLOBAL));
    hfv_endpoint_options options;
    hfv_endpoint_options_init(&options);
    options.dial_hz = 7177000;
    hfv_error error;
    hfv_source *source = hfv_source_open("soapy:driver=rtlsdr", &options, &error);
    cr_assert(source, "%s", error.text);
    cr_expect_not(next_samples(source).retuned);
    cr_assert(hfv_source_tune(source, 28500000, &error), "%s", error.text);
    cr_expect(next_samples(source).retuned && source->info.center_hz == 28450000);
    cr_expect_eq(test_count_in("device.log", "direct 0\nfrequency 28450000\n"), 1);
    cr_expect_not(hfv_source_tune(source, 3e9, &error));
    cr_expect(!next_samples(source).retuned && source->info.dial_hz == 28500000);
    cr_assert(hfv_source_tune(source, 3600000, &error), "%s", error.text);
    cr_expect_eq(test_count_in("device.log", "direct 2\nfrequency 3550000\n"), 1);
    hfv_source_close(source);
}
