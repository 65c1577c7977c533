/* Key and unkey orders that fail, come late or are never answered. */
#include "dsp/maths.h"
#include "tests/live/icom.h"
#include "tests/live/relay.h"
#include "tests/live/wires.h"

LIVE_SUITE(ptt_faults);

#define LOUD_FAULT "THE RIG MAY STILL BE TRANSMITTING"
#define WELL                                                                                       \
    { .code = 0 }

/* The fates of the first orders, in turn. All later ones go well. */
typedef struct {
    test_fate fates[8];
    size_t next;
} script;

static test_fate follow_script(void *user, bool keys) {
    script *self = user;
    (void)keys;
    return self->next < HFV_COUNT(self->fates) ? self->fates[self->next++] : (test_fate){0};
}

static test_process *start_behind(test_relay *relay) {
    return test_station_start("--ptt %s", test_relay_spelling(relay));
}

static void await_keyings(test_relay *relay, int keyings, bool keyed) {
    TEST_AWAIT(test_relay_read(relay).keyings == keyings && test_relay_read(relay).keyed == keyed,
               "not %s after keying number %d", keyed ? "keyed" : "unkeyed", keyings);
}

Test(ptt_faults, a_key_order_that_is_obeyed_and_reported_failed_is_taken_back) {
    static script orders = {
        {{.code = -9}, WELL, {.code = -13}, WELL, {.code = -11}, WELL, {.unanswered = true}}, 0};
    const test_rig rig = test_rig_start(true);
    test_relay *relay = test_relay_start(&rig, follow_script, &orders);
    test_process *station = start_behind(relay);
    for (int attempt = 1; attempt <= 4; attempt++) {
        test_say(station, "key\n");
        test_await_text(station->err, "the rig did not key", attempt);
        await_keyings(relay, attempt, false);
    }
    test_say(station, "quit\n");
    test_expect_end(station, 1, NULL);
    cr_expect_eq(test_rig_ptt(&rig), 0);
}

Test(ptt_faults, the_loud_fault_stands_until_the_rig_confirms) {
    /* The third order is acknowledged, and does nothing. */
    static script orders = {{{.code = -9}, {.withheld = true, .code = -9}, {.withheld = true}}, 0};
    const test_rig rig = test_rig_start(true);
    test_relay *relay = test_relay_start(&rig, follow_script, &orders);
    test_process *station = start_behind(relay);
    test_say(station, "key\n");
    test_await_text(station->err, LOUD_FAULT, 1);
    test_await_event(station, "unkeyed", 1);
    cr_expect_eq(test_rig_ptt(&rig), 0);
}

Test(ptt_faults, a_late_answer_is_not_taken_for_the_unkey) {
    static script orders = {{{.delay_s = 1.4}, {.withheld = true, .code = -9}}, 0};
    const test_rig rig = test_rig_start(true);
    test_relay *relay = test_relay_start(&rig, follow_script, &orders);
    test_process *station = start_behind(relay);
    test_say(station, "key\n");
    await_keyings(relay, 1, false);
    test_await_event(station, "unkeyed", 1);
    test_say(station, "key\n");
    await_keyings(relay, 2, true);
}

Test(ptt_faults, the_guard_stays_for_a_key_order_that_waits_in_a_frozen_rigctld) {
    const test_rig rig = test_rig_start(true);
    test_relay *relay = test_relay_start(&rig, NULL, NULL);
    /* A poll might meet the frozen rigctld first, and then no key order would be sent. */
    test_process *station = test_station_start("--ptt %s --rig none", test_relay_spelling(relay));
    const pid_t guard = test_guard_of(station);
    kill(rig.daemon->pid, SIGSTOP);
    test_say(station, "key\n");
    test_await_text(station->err, "the rig did not key", 1);
    test_say(station, "quit\n");
    test_expect_end(station, 1, LOUD_FAULT);
    cr_expect_eq(kill(guard, 0), 0, "the guard has left");
    kill(rig.daemon->pid, SIGCONT);
    await_keyings(relay, 1, false);
    cr_expect_eq(test_rig_ptt(&rig), 0);
}

Test(ptt_faults, an_unkey_goes_round_a_connection_that_has_died) {
    static script orders = {{WELL, {.delay_s = 150}}, 0};
    const test_rig rig = test_rig_start(true);
    test_relay *relay = test_relay_start(&rig, follow_script, &orders);
    test_process *station = start_behind(relay);
    test_say(station, "key\n");
    test_await_event(station, "keyed", 1);
    test_say(station, "drop\n");
    test_await_event(station, "unkeyed", 1);
    cr_expect_eq(test_rig_ptt(&rig), 0);
}

Test(ptt_faults, an_heir_of_the_guard_keeps_trying) {
    static script orders = {{WELL, {.withheld = true, .code = -9}, {.withheld = true, .code = -9}},
                            0};
    const test_rig rig = test_rig_start(true);
    test_relay *relay = test_relay_start(&rig, follow_script, &orders);
    test_process *station = start_behind(relay);
    test_say(station, "key\n");
    test_await_event(station, "keyed", 1);
    kill(test_guard_of(station), SIGKILL);
    test_await_event(station, "unkeyed", 1);
    cr_expect_eq(test_rig_ptt(&rig), 0);
}

Test(ptt_faults, a_guard_that_was_stopped_is_woken) {
    const test_rig rig = test_rig_start(true);
    test_process *station = test_station_start("%s --tx-limit 1", rig.ptt);
    const pid_t guard = test_guard_of(station);
    test_say(station, "key\n");
    test_await_event(station, "keyed", 1);
    kill(guard, SIGSTOP);
    test_await_event(station, "unkeyed", 1);
    cr_expect_eq(test_rig_ptt(&rig), 0);
    cr_expect_eq(test_guard_of(station), guard);
}

Test(ptt_faults, an_icom_that_obeys_a_spoilt_key_order_is_unkeyed) {
    test_icom *icom = test_icom_start();
    test_process *station =
        test_station_start("--ptt %s --ptt-set timeout=300,retry=0", icom->spelling);
    for (int fault = TEST_ICOM_GARBLED_ECHO; fault <= TEST_ICOM_SILENCE; fault++) {
        icom->key_fault = (test_icom_fault)fault;
        test_say(station, "key\n");
        test_await_text(station->err, "the rig did not key", fault);
        TEST_AWAIT(icom->keyings == fault && !icom->keyed, "fault %d leaves it keyed", fault);
    }
    icom->key_fault = TEST_ICOM_FINE;
    test_say(station, "key\n");
    TEST_AWAIT(icom->keyed, "it does not key any more");
    icom->deaf = true;
    const int alarms = test_count_in(station->err, LOUD_FAULT);
    kill(station->pid, SIGKILL);
    test_await_text(station->err, LOUD_FAULT, alarms + 1);
    icom->deaf = false;
    TEST_AWAIT(!icom->keyed, "the guard gave up");
}

Test(ptt_faults, hamlib_holds_the_spare_wires_of_an_icoms_port_low) {
    const test_icom *icom = test_icom_start();
    test_process *station =
        test_start("talk", TEST_WITH_WIRES "hfvoice talk --json " TEST_STATION_FILES " --ptt %s",
                   icom->spelling);
    test_await_event(station, "ready", 1);
    cr_expect_str_eq(test_file_contents("wires", NULL), "rts=0 dtr=1\nrts=0 dtr=0\n");
}
