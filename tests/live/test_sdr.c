/* The soapy: endpoint, through a test driver that SoapySDR loads as it would any other. */
#include "dsp/maths.h"
#include "tests/live/cables.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

LIVE_SUITE(sdr);

#define FAKE "soapy:driver=fake"
#define ON_FILES "--mic $SPEECH --speaker heard.wav"
static const double dial_hz = 7177000, middle_tone_hz = 1743.75;

/* Twenty frames of real speech. */
static void make_frames(void) {
    test_run_ok("hfvoice encode --codec lpc10 $SPEECH all.bits && "
                "grep -v '#' all.bits | sed -n 11,30p >sent.bits");
}

static double logged(const char *path, const char *what) {
    const char *line = strstr(test_file_contents(path, NULL), what);
    cr_assert(line, "no \"%s\" in %s", what, test_file_contents(path, NULL));
    return strtod(line + strlen(what), NULL);
}

/* From the mean turn between one sample and the next, weighted by power. */
static double mean_frequency_hz(const char *path, double rate_hz) {
    size_t size;
    const int16_t *pairs = (const void *)test_file_contents(path, &size);
    double along = 0, across = 0;
    for (size_t i = 2; i + 1 < size / sizeof *pairs; i += 2) {
        along += (double)pairs[i] * pairs[i - 2] + (double)pairs[i + 1] * pairs[i - 1];
        across += (double)pairs[i + 1] * pairs[i - 2] - (double)pairs[i] * pairs[i - 1];
    }
    return atan2(across, along) / HFV_TAU * rate_hz;
}

static void expect_on_the_band(const char *sideband, double rate_hz) {
    const double center_hz = logged("tx.log", "tx frequency ");
    const double side = strcmp(sideband, "lsb") == 0 ? -1 : 1;
    cr_expect_float_eq(center_hz + mean_frequency_hz("air.cs16", rate_hz),
                       dial_hz + side * middle_tone_hz, 150);
    cr_expect_gt(fabs(dial_hz - center_hz), 10e3, "it sits on the DC spike");
    cr_expect_eq(logged("tx.log", "tx gain "), -10, "not the lowest gain");
}

static void send_and_receive(double rate_hz, const char *sideband) {
    make_frames();
    /* The long lead lets it make nearly all of the signal beforehand. */
    const test_result sent = test_run_ok("hfvoice tx sent.bits --ptt-lead 2000 " FAKE
                                         ",tx=air.cs16,log=tx.log --ptt sdr --call N0CALL "
                                         "--freq 7.177M --sdr-rate %.0f --sideband %s",
                                         rate_hz, sideband);
    if (strstr(sent.err, "underrun")) test_skip_if_starved();
    expect_on_the_band(sideband, rate_hz);
    test_process *rx = test_start("rx",
                                  "hfvoice rx --json " FAKE
                                  ",rx=air.cs16 --freq 7.177M --sdr-rate %.0f --frames got.bits",
                                  rate_hz);
    const cJSON *end = test_await_event(rx, "end", 1);
    kill(rx->pid, SIGINT);
    test_expect_end(rx, 0, NULL);
    cr_expect_str_eq(test_json_text(end, "call"), "N0CALL");
    cr_expect_str_eq(test_json_text(end, "sideband"), sideband);
    cr_expect_float_eq(test_json_number(end, "dial_hz"), dial_hz, 3);
    test_run_ok("diff sent.bits <(grep -v '#' got.bits | head -20) >&2");
}

Test(sdr, frames_cross_at_250k_on_the_upper_sideband) {
    send_and_receive(250e3, "usb");
}

Test(sdr, frames_cross_at_250k_on_the_lower_sideband) {
    send_and_receive(250e3, "lsb");
}

Test(sdr, frames_cross_at_2400k_on_the_upper_sideband) {
    send_and_receive(2.4e6, "usb");
}

Test(sdr, frames_cross_at_2400k_on_the_lower_sideband) {
    send_and_receive(2.4e6, "lsb");
}

static void talk_across(double rate_hz, const char *sideband) {
    char tuning[96];
    snprintf(tuning, sizeof tuning, "--freq 7.177M --sdr-rate %.0f --sideband %s", rate_hz,
             sideband);
    test_process *sending = test_start("a",
                                       "hfvoice talk --json --radio " FAKE
                                       ",duplex=half,tx=air.cs16,log=tx.log --ptt sdr "
                                       "--mode 800 --call N0CALL --reserve 500 %s " ON_FILES,
                                       tuning);
    test_await_text("tx.log", "rx stream on", 1);
    test_say(sending, "key\nunkey\n");
    test_await_text("tx.log", "rx stream on", 2);
    test_say(sending, "quit\n");
    test_expect_end(sending, 0, NULL);
    cr_expect(strstr(test_file_contents("tx.log", NULL),
                     "rx stream on\nrx stream off\ntx stream on\ntx stream off\nrx stream on\n"));
    expect_on_the_band(sideband, rate_hz);

    test_process *listening = test_start(
        "b", "hfvoice talk --json --radio " FAKE ",rx=air.cs16 %s --speaker heard.wav", tuning);
    const cJSON *end = test_await_event(listening, "end", 1);
    cr_expect_str_eq(test_json_text(end, "call"), "N0CALL");
    cr_expect(cJSON_IsFalse(cJSON_GetObjectItem(end, "inverted")));
    cr_expect_float_eq(test_json_number(end, "offset_hz"), 0, 2);
    cr_expect_eq(test_json_number(end, "dial_hz"), dial_hz);
}

Test(sdr, talk_switches_a_half_duplex_device_over_at_250k) {
    talk_across(250e3, "lsb");
}

Test(sdr, talk_switches_a_half_duplex_device_over_at_2400k) {
    talk_across(2.4e6, "usb");
}

Test(sdr, an_overflow_is_counted_and_survived) {
    make_frames();
    test_run_ok(
        "hfvoice tx sent.bits --out-format cs16 --out-rate 250k --center 7.127M --freq 7.177M "
        "signal.cs16 && (head -c 500000 /dev/zero; cat signal.cs16) >air.cs16");
    static const char *const commands[] = {"rx", "talk --speaker heard.wav --radio"};
    for (size_t i = 0; i < HFV_COUNT(commands); i++) {
        test_process *rx = test_start(
            "rx", "hfvoice %s " FAKE ",rx=air.cs16,overflow=0.2 --json --freq 7.177M", commands[i]);
        cr_expect_float_eq(test_json_number(test_await_event(rx, "end", 1), "start_s"), 0.5, 0.02);
        kill(rx->pid, SIGINT);
        test_expect_end(rx, 0, "an overflow lost some samples (1 so far)");
    }
}

Test(sdr, settings_reach_the_driver) {
    test_expect_failure("hfvoice rx " FAKE
                        ",log=rx.log,fail=0.05 --freq 7.177M --gain 12 --antenna B "
                        "--sdr-ppm 10 --sdr-set biastee=true",
                        1, "the device failed while receiving");
    cr_expect_eq(logged("rx.log", "rx gain "), 12);
    cr_expect_float_eq(logged("rx.log", "rx frequency "), 7127000 / 1.00001, 0.01);
    cr_expect_eq(test_count_in("rx.log", "rx antenna B\n"), 1);
    cr_expect_eq(test_count_in("rx.log", "setting biastee true\n"), 1);
}

Test(sdr, a_device_that_fails_or_freezes_goes_off_the_air) {
    static const char *const troubles[][2] = {{"fail", "failed while"},
                                              {"freeze", "stopped responding"}};
    static const char *const commands[] = {"tx $SPEECH",
                                           "talk " ON_FILES " --radio-in $SPEECH --radio-out"};
    for (size_t i = 0; i < 4; i++) {
        test_process *sending =
            test_start("tx", "hfvoice %s " FAKE ",log=tx.log,%s=0.2 --ptt sdr --freq 7.177M",
                       commands[i / 2], troubles[i % 2][0]);
        test_say(sending, "key\n");
        test_expect_end(sending, 1, troubles[i % 2][1]);
        cr_expect_eq(test_count_in("tx.log", "tx stream on\ntx stream off\n"), 1);
    }
}

Test(sdr, nothing_is_sent_unasked_or_on_a_wrong_frequency) {
    static const struct {
        const char *command;
        int status;
        const char *message;
    } refusals[] = {{"tx $SPEECH --freq 7.177M", 2, "only with --ptt sdr"},
                    {"tx $SPEECH --ptt sdr", 2, "needs a frequency"},
                    {"tx $SPEECH --ptt sdr --freq 7177", 2, "did you mean 7177k?"},
                    {"tx $SPEECH --ptt sdr --freq 7.177", 2, "did you mean 7.177M?"},
                    {"tx $SPEECH --ptt sdr --freq 144M", 1, "cannot reach 144 MHz"},
                    {"tx $SPEECH --ptt sdr --freq 7M --gain 41", 2, "from -10 to 40 dB"},
                    {"tx $SPEECH --ptt sdr --freq 7M --antenna C", 2, "only A, B"},
                    {"talk " ON_FILES " --ptt sdr --freq 14236 --radio", 2, "looks like kHz"},
                    {"decode --codec ulaw --in-format packed $SPEECH", 2, "only tx and talk"}};
    for (size_t i = 0; i < HFV_COUNT(refusals); i++) {
        char line[256];
        snprintf(line, sizeof line, "hfvoice %s " FAKE ",log=tx.log", refusals[i].command);
        test_expect_failure(line, refusals[i].status, refusals[i].message);
        cr_expect_eq(test_count_in("tx.log", "tx stream on"), 0);
    }
    const test_result listening = test_run_ok("printf 'key\\nquit\\n' | hfvoice talk --freq 7M "
                                              "--speaker heard.wav --radio " FAKE ",log=tx.log");
    cr_expect(strstr(listening.err, "only listens"));
    cr_expect_eq(test_count_in("tx.log", "tx "), 0);
}

Test(sdr, devices_lists_it_and_keeps_its_name_as_text) {
    const cJSON *device;
    int found = 0;
    cJSON_ArrayForEach(device,
                       test_json_events(test_run_ok("hfvoice devices --json").out, "device")) {
        if (strcmp(test_json_text(device, "kind"), "soapy") != 0) continue;
        cr_expect_str_eq(test_json_text(device, "endpoint"), FAKE ",serial=7");
        cr_expect_str_eq(test_json_text(device, "name"), "Fake \"SDR\" \x1b[31m");
        found++;
    }
    cr_expect_eq(found, 1);
    const char *text = test_run_ok("hfvoice devices").out;
    cr_expect(strstr(text, FAKE ",serial=7") && !strchr(text, '\x1b'), "%s", text);
}
