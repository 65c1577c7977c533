/* `hfvoice rx --scan` and --rig, with a real rigctld and a real SDR driver. */
#include "tests/live/relay.h"
#include "tests/live/stand_ins.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

LIVE_SUITE(scan);

#define RX "hfvoice rx --json - --in-format s16 --in-rate 8k --rig "

enum { STEP_BYTES = 1600 }; /* 100 ms. */

static long dial_of(const test_rig *rig) {
    return strtol(test_rig_ask(rig, "f", 1), NULL, 10);
}

static bool is_drained(int pipe) {
    int waiting;
    return ioctl(pipe, FIONREAD, &waiting) == 0 && waiting == 0;
}

/* A step at a time, so that what the receiver hears is never far behind the rig. */
static void play(const test_process *rx, const char *bytes) {
    static const char silence[STEP_BYTES];
    cr_assert_eq(write(rx->input, bytes ? bytes : silence, STEP_BYTES), STEP_BYTES);
    TEST_AWAIT(is_drained(rx->input), "rx does not read");
}

static void play_silence_until(const test_process *rx, const test_rig *rig, long dial_hz) {
    TEST_AWAIT((play(rx, NULL), dial_of(rig) == dial_hz), "the rig never came to %ld", dial_hz);
}

/* The air here runs faster than real time, and so must all but stand still until rx has had the
 * rig's answer. It has once it asks more than tuning takes. */
static void await_polling(const test_process *rx, test_relay *relay) {
    const int enough = test_relay_read(relay).asked + 6;
    TEST_AWAIT(write(rx->input, "\0", 2) == 2 && test_relay_read(relay).asked >= enough,
               "rx does not follow the rig");
}

static void play_on_dial(const test_process *rx, const test_rig *rig, const char *path,
                         long dial_hz) {
    size_t size;
    const char *signal = test_file_contents(path, &size);
    for (size_t at = 0; at + STEP_BYTES <= size; at += STEP_BYTES) {
        cr_assert_eq(dial_of(rig), dial_hz, "it left at %.2f s", (double)at / 16000);
        play(rx, signal + at);
    }
}

Test(scan, a_rig_visits_each_dial_and_stays_for_a_transmission_and_its_reply) {
    /* The first preamble is still under way when the dwell is over. */
    test_run_ok(
        "for call in FIRST REPLY; do hfvoice tx --call $call --out-rate 8k $SPEECH $call.wav; "
        "done; sox -D FIRST.wav a.wav pad 1.2 2.5 && sox -D a.wav REPLY.wav air.s16 pad 0 1");
    const test_rig rig = test_rig_start(false);
    test_rig_ask(&rig, "M LSB 2700", 1);
    test_relay *relay = test_relay_start(&rig, NULL, NULL);
    test_process *rx =
        test_start("rx", RX "%s --scan 6.712M,7.177M,8992k", test_relay_spelling(relay));
    play_silence_until(rx, &rig, 7177000);
    await_polling(rx, relay);
    play_on_dial(rx, &rig, "air.s16", 7177000);
    play_silence_until(rx, &rig, 8992000);
    play_silence_until(rx, &rig, 6712000);
    test_end_input(rx);
    test_expect_end(rx, 0, "scanning 3 dials");
    static const char *const calls[] = {"FIRST", "REPLY"};
    const cJSON *ends = test_json_events(test_file_contents(rx->out, NULL), "end");
    cr_assert_eq(cJSON_GetArraySize(ends), 2);
    for (int i = 0; i < 2; i++) {
        const cJSON *end = cJSON_GetArrayItem(ends, i);
        cr_expect_str_eq(test_json_text(end, "call"), calls[i]);
        cr_expect_eq(test_json_number(end, "dial_hz"), 7177000);
        cr_expect_str_eq(test_json_text(end, "sideband"), "lsb");
        cr_expect_eq(test_json_number(end, "frames"), 134);
    }
}

Test(scan, a_rig_that_is_lost_costs_only_the_dial) {
    test_run_ok("hfvoice tx --call AB1C --out-rate 8k $SPEECH air.s16");
    const test_rig rig = test_rig_start(false);
    test_process *rx = test_start("rx", RX "rigctld:127.0.0.1:%d --freq 7.177M", rig.port);
    play_silence_until(rx, &rig, 7177000);
    TEST_AWAIT((play(rx, NULL), test_count_in(rx->err, "8000 Hz")), "rx does not begin");
    kill(rig.daemon->pid, SIGKILL);
    TEST_AWAIT((play(rx, NULL), test_count_in(rx->err, "cannot be read")), "no warning");
    size_t size;
    const char *signal = test_file_contents("air.s16", &size);
    cr_assert_eq(write(rx->input, signal, size), (ssize_t)size);
    test_end_input(rx);
    test_expect_end(rx, 0, NULL);
    const cJSON *end = test_await_event(rx, "end", 1);
    cr_expect_str_eq(test_json_text(end, "call"), "AB1C");
    cr_expect(cJSON_IsNull(cJSON_GetObjectItem(end, "dial_hz")));
}

Test(scan, options_that_cannot_work_are_refused) {
    test_expect_failure("hfvoice rx --scan 7M,8M $SPEECH", 2,
                        "needs an SDR as the input, or --rig");
    test_expect_failure("hfvoice rx --scan 7177,8992 soapy:driver=fake", 2, "out of range");
    test_expect_failure("hfvoice rx --scan 7M,8M --freq 7M soapy:driver=fake", 2,
                        "does not go with");
    test_expect_failure("hfvoice rx --dwell 3 soapy:driver=fake", 2, "needs --scan");
    test_expect_failure("hfvoice rx --rig hamlib:1:none $SPEECH", 2, "one live input");
    test_expect_failure("hfvoice rx --reconnect $SPEECH", 2, "not to files");
}

TestSuite(sdr_scan, .init = test_enter_stand_ins, .fini = test_leave_live, .timeout = 200);

Test(sdr_scan, an_sdr_passes_over_a_quiet_dial_and_archives_what_is_on_the_next) {
    test_make_air();
    test_process *rx =
        test_start("rx", "hfvoice rx --json soapy:driver=rtlsdr --scan 8.992M,7.177M "
                         "--dwell 1 --out-dir heard");
    test_await_event(rx, "start", 1);
    const cJSON *end = test_await_call(rx, "end", 0);
    kill(rx->pid, SIGTERM);
    test_expect_end(rx, 0, NULL);
    cr_expect_eq(test_json_number(end, "dial_hz"), TEST_AIR_DIAL_HZ);
    cr_expect_eq(test_count_in("heard/index.csv", test_json_text(end, "saved_as")), 1);
    cr_expect(strstr(test_run_ok("hfvoice rx heard/signals").out, "7177.000 kHz USB, from N0CALL"));
    if (test_air_utc_error_s(end) > 0.5) test_skip_if_starved();
    cr_expect_leq(test_air_utc_error_s(end), 0.5);
}
