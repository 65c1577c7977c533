/* Every way in which the PTT must drop, as a real rigctld sees it. */
#include "tests/live/cables.h"
#include "tests/live/rig.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

LIVE_SUITE(ptt);

#define ON_FILES TEST_STATION_FILES

static test_process *start_station(const test_rig *rig, const char *options) {
    test_process *station = test_start("talk", "hfvoice talk --json %s %s", rig->ptt, options);
    test_await_event(station, "ready", 1);
    return station;
}

static test_process *start_keyed(const test_rig *rig, const char *options) {
    test_process *station = start_station(rig, options);
    cr_assert_eq(test_rig_ptt(rig), 0, "it transmits unasked");
    test_say(station, "key\n");
    test_await_event(station, "keyed", 1);
    return station;
}

static double seconds_sent(void) {
    test_samples sent = test_read_sound("sent.wav");
    size_t count = 0;
    for (size_t i = 0; i < sent.count; i++) count += sent.data[i] != 0;
    free(sent.data);
    return (double)count / 8000;
}

Test(ptt, unkeying_and_the_end_of_input_let_the_whole_signal_out) {
    const test_rig rig = test_rig_start(true);
    test_process *station = start_keyed(&rig, ON_FILES " --ptt-data");
    cr_expect_eq(test_rig_ptt(&rig), 3);
    test_end_input(station);
    test_expect_end(station, 0, NULL);
    cr_expect_eq(test_rig_ptt(&rig), 0);
    cr_expect_gt(seconds_sent(), 1.52, "the preamble alone is longer");
    cr_expect_gt(test_json_number(test_await_event(station, "unkeyed", 1), "on_air_s"), 1.52);
}

/* The long lead time shows that it did not wait for the sound. */
Test(ptt, drops_at_once_on_quit) {
    const test_rig rig = test_rig_start(true);
    test_process *station = start_keyed(&rig, ON_FILES " --ptt-lead 2000");
    test_say(station, "quit\n");
    test_expect_end(station, 0, NULL);
    cr_expect_eq(test_rig_ptt(&rig), 0);
    cr_expect_lt(seconds_sent(), 1.5);
}

Test(ptt, drops_before_exiting_on_a_polite_signal) {
    const test_rig rig = test_rig_start(true);
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        test_process *station = start_keyed(&rig, ON_FILES " --ptt-lead 2000");
        cr_assert_eq(test_rig_ptt(&rig), 1);
        kill(-station->pid, signals[i]);
        test_expect_end(station, 0, NULL);
        cr_expect_eq(test_rig_ptt(&rig), 0, "signal %d", signals[i]);
        cr_expect_lt(seconds_sent(), 1.5);
    }
}

Test(ptt, the_guard_drops_it_when_the_whole_process_group_dies) {
    const test_rig rig = test_rig_start(true);
    static const int signals[] = {SIGKILL, SIGQUIT, SIGABRT, SIGUSR1, SIGALRM};
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        test_process *station = start_keyed(&rig, ON_FILES);
        cr_assert_eq(test_rig_ptt(&rig), 1);
        kill(-station->pid, signals[i]);
        test_expect_end(station, 128 + signals[i], NULL);
        test_rig_await(&rig, false);
    }
}

Test(ptt, drops_while_the_program_is_stopped_and_stays_down_when_it_goes_on) {
    const test_rig rig = test_rig_start(true);
    test_process *station = start_keyed(&rig, ON_FILES);
    kill(station->pid, SIGSTOP);
    test_rig_await(&rig, false);
    kill(station->pid, SIGCONT);
    test_await_event(station, "unkeyed", 1);
    hfv_sleep_s(0.3);
    cr_expect_eq(test_rig_ptt(&rig), 0);
    test_say(station, "quit\n");
    test_expect_end(station, 1, "PTT was dropped because the program was stopped");
}

Test(ptt, the_program_drops_it_when_the_guard_is_killed) {
    const test_rig rig = test_rig_start(true);
    test_process *station = start_keyed(&rig, ON_FILES);
    kill(test_guard_of(station), SIGKILL);
    test_rig_await(&rig, false);
    test_say(station, "key\nquit\n");
    test_expect_end(station, 1, "guard process was lost");
    cr_expect_eq(test_rig_ptt(&rig), 0);
}

Test(ptt, drops_at_the_time_limit_and_needs_a_fresh_key) {
    const test_rig rig = test_rig_start(true);
    test_process *station = start_keyed(&rig, ON_FILES " --tx-limit 1");
    test_await_event(station, "unkeyed", 1);
    cr_expect_eq(test_rig_ptt(&rig), 0);
    hfv_sleep_s(0.5);
    cr_expect_eq(test_count_in(station->out, "\"keyed\""), 1);
    cr_expect_lt(seconds_sent(), 1.5);
    test_say(station, "unkey\nkey\n");
    test_await_event(station, "keyed", 2);
    test_await_text(station->err, "time limit", 2);
}

Test(ptt, drops_when_nobody_reads_the_events) {
    const test_rig rig = test_rig_start(true);
    cr_assert_eq(test_run("mkfifo events").status, 0);
    const int reader = open("events", O_RDONLY | O_NONBLOCK);
    cr_assert_geq(fcntl(reader, F_SETPIPE_SZ, 4096), 0);
    test_process *station =
        test_start("talk", "hfvoice talk --json %s " ON_FILES " >events", rig.ptt);
    test_say(station, "key\n");
    test_rig_await(&rig, true);
    for (int i = 0; i < 3000; i++) test_say(station, "mode 800\n");
    test_rig_await(&rig, false);
    close(reader);
    test_expect_end(station, 1, "stopped responding");
}

static void lose_cards(const char *command, int signal_number, const char *message) {
    const test_rig rig = test_rig_start(true);
    const test_process *server = test_cables_start(1, (const char *[]){"radio", "headset", NULL});
    test_process *station = test_start("station", "hfvoice %s %s", command, rig.ptt);
    test_say(station, "key\n");
    test_rig_await(&rig, true);
    kill(server->pid, signal_number);
    test_expect_end(station, 1, message);
    cr_expect_eq(test_rig_ptt(&rig), 0);
}

#define TALK_ON_CARDS "talk --radio audio:radio --mic audio:headset --speaker audio:headset"
#define TX_ON_A_CARD "tx /usr/share/codec2/wav/ve9qrp.wav audio:radio"

Test(ptt, talk_drops_it_when_the_card_is_lost) {
    lose_cards(TALK_ON_CARDS, SIGKILL, "the sound card was lost");
}

Test(ptt, talk_drops_it_when_the_card_freezes) {
    lose_cards(TALK_ON_CARDS, SIGSTOP, "the device has stopped responding");
}

Test(ptt, tx_drops_it_when_the_card_is_lost) {
    lose_cards(TX_ON_A_CARD, SIGKILL, "audio:radio: the sound card was lost");
}

Test(ptt, tx_drops_it_when_the_card_freezes) {
    lose_cards(TX_ON_A_CARD, SIGSTOP, "audio:radio: the device has stopped responding");
}

Test(ptt, tx_drops_it_on_a_signal_and_at_the_time_limit) {
    const test_rig rig = test_rig_start(true);
    test_cables_start(1, (const char *[]){"radio", NULL});
    test_process *tx = test_start("tx", "hfvoice " TX_ON_A_CARD " %s", rig.ptt);
    test_rig_await(&rig, true);
    kill(tx->pid, SIGINT);
    test_expect_end(tx, 0, NULL);
    cr_expect_eq(test_rig_ptt(&rig), 0);
    tx = test_start("tx", "hfvoice " TX_ON_A_CARD " --tx-limit 0.5 %s", rig.ptt);
    test_expect_end(tx, 1, "time limit");
    cr_expect_eq(test_rig_ptt(&rig), 0);
}

Test(ptt, tx_drops_it_when_its_input_stalls) {
    const test_rig rig = test_rig_start(true);
    test_cables_start(1, (const char *[]){"radio", NULL});
    test_process *tx = test_start("tx", "hfvoice tx --in-format bits - audio:radio %s", rig.ptt);
    test_say(tx, "000000000000000000000000000000000000000000000000000000\n");
    test_rig_await(&rig, true);
    test_rig_await(&rig, false);
    test_end_input(tx);
    test_expect_end(tx, 1, "the input stalled");
}

static double loud_span_s(const test_samples *sound) {
    size_t first = 0, end = sound->count;
    while (first < end && fabsf(sound->data[first]) < 0.02f) first++;
    while (first < end && fabsf(sound->data[end - 1]) < 0.02f) end--;
    return (double)(end - first) / 8000;
}

/* The program is killed the moment that the rig unkeys, which throws away what it still had queued
 * in the sound server. */
Test(ptt, all_sound_has_left_the_card_before_it_drops) {
    const test_rig rig = test_rig_start(true);
    test_cables_start(1, (const char *[]){"radio", NULL});
    test_run_ok(
        "printf '%%054d\\n' 0 1 10 11 >a.bits && hfvoice tx --out-rate 8k a.bits whole.wav");
    test_process *recorder = test_cable_record("radio");
    test_process *tx =
        test_start("tx", "hfvoice tx a.bits audio:radio --ptt-tail 0 " TEST_LATENCY " %s", rig.ptt);
    test_rig_await(&rig, true);
    test_rig_await(&rig, false);
    kill(tx->pid, SIGKILL);
    test_samples sent = test_recording_finish(recorder), whole = test_read_sound("whole.wav");
    cr_expect_geq(loud_span_s(&sent), loud_span_s(&whole) - 0.002, "%g of %g s", loud_span_s(&sent),
                  loud_span_s(&whole));
    free(sent.data);
    free(whole.data);
}

Test(ptt, a_rig_that_will_not_key_is_reported_and_given_no_sound) {
    const test_rig rig = test_rig_start(false);
    test_process *station = start_station(&rig, ON_FILES);
    test_say(station, "key\n");
    test_await_event(station, "fault", 1);
    hfv_sleep_s(0.3);
    test_say(station, "quit\n");
    test_expect_end(station, 1, "the rig did not key");
    cr_expect_eq(seconds_sent(), 0);
    cr_expect_eq(test_count_in(station->out, "\"keyed\""), 0);
}

Test(ptt, a_rig_that_will_not_unkey_is_reported_and_tried_again) {
    test_rig rig = test_rig_start(true);
    test_process *station = start_keyed(&rig, ON_FILES);
    kill(rig.daemon->pid, SIGKILL);
    test_wait(rig.daemon);
    test_say(station, "drop\n");
    test_await_text(station->err, "THE RIG MAY STILL BE TRANSMITTING", 1);
    cr_expect_eq(test_count_in(station->out, "\"unkeyed\""), 0);
    test_rig_restart(&rig);
    test_await_event(station, "unkeyed", 1);
    test_say(station, "quit\n");
    test_expect_end(station, 1, NULL);
}

Test(ptt, a_rig_that_freezes_while_keyed_is_reported_and_unkeyed_when_it_thaws) {
    const test_rig rig = test_rig_start(true);
    test_process *station = start_keyed(&rig, ON_FILES);
    kill(rig.daemon->pid, SIGSTOP);
    test_say(station, "drop\n");
    test_await_text(station->err, "THE RIG MAY STILL BE TRANSMITTING", 1);
    kill(rig.daemon->pid, SIGCONT);
    test_await_event(station, "unkeyed", 1);
    cr_expect_eq(test_rig_ptt(&rig), 0);
}

Test(ptt, a_rig_that_is_not_there_stops_the_start_and_spares_older_files) {
    test_rig rig = test_rig_start(true);
    kill(rig.daemon->pid, SIGKILL);
    test_wait(rig.daemon);
    test_write_text("heard.wav", "older");
    test_expect_end(test_start("talk", "hfvoice talk " ON_FILES " %s", rig.ptt), 1,
                    "cannot open PTT rigctld:127.0.0.1");
    cr_expect_str_eq(test_file_contents("heard.wav", NULL), "older");
}

Test(ptt, hamlib_takes_its_settings_and_names_a_wrong_one) {
    test_process *station = test_start("talk", "hfvoice talk --json " ON_FILES
                                               " --ptt hamlib:1:/dev/null --ptt-set ptt_type=RIG");
    test_say(station, "key\n");
    test_await_event(station, "keyed", 1);
    test_say(station, "quit\n");
    test_expect_end(station, 0, NULL);
    test_await_event(station, "unkeyed", 1);
    test_expect_failure("hfvoice talk " ON_FILES " --ptt hamlib:1:/dev/null --ptt-set colour=red",
                        2, "Hamlib has no setting 'colour'");
    test_expect_failure("hfvoice talk " ON_FILES " --ptt hamlib:99999:/dev/null", 2, "no model");
    test_expect_failure("hfvoice talk " ON_FILES " --ptt rts:/dev/null", 1, "not a serial port");
}
