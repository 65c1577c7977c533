/* A switch that keys for as long as it is held. */
#include "tests/live/rig.h"
#include "tests/live/wires.h"

#include <stdio.h>

LIVE_SUITE(footswitch);

static test_process *start(const char *options) {
    test_process *station = test_start(
        "talk", TEST_WITH_WIRES "hfvoice talk --json --mode ssb " TEST_STATION_FILES " %s",
        options);
    test_await_event(station, "ready", 1);
    return station;
}

static void press_and_let_go(const char *options) {
    test_wires_make();
    test_process *station = start(options);
    test_switch_set(true);
    test_await_event(station, "keyed", 1);
    test_end_input(station);
    hfv_sleep_s(0.2);
    cr_expect(test_wire_is_high(), "%s", options);
    test_switch_set(false);
    test_await_event(station, "unkeyed", 1);
    cr_expect_not(test_wire_is_high(), "%s", options);
    kill(station->pid, SIGTERM);
    test_expect_end(station, 0, NULL);
}

Test(footswitch, each_kind_keys_while_it_is_held) {
    press_and_let_go("--ptt rts:port --ptt-input cts:port");
    press_and_let_go("--ptt gpio:./chip:17 --ptt-input gpio:./chip:27");
    press_and_let_go("--ptt cm108:hidraw --ptt-input evdev:pedal:KEY_RIGHTCTRL");
}

Test(footswitch, its_port_has_no_wire_high_that_was_not_named) {
    test_wires_make();
    start("--ptt vox --ptt-input cts:port");
    start("--ptt vox --ptt-input dsr:port:dtr");
    cr_expect_str_eq(test_file_contents("wires", NULL), "rts=0 dtr=0\nrts=0 dtr=1\n");
}

Test(footswitch, one_that_is_held_from_the_start_or_past_the_limit_must_be_let_go) {
    test_wires_make();
    test_process *station =
        start("--ptt rts:port --ptt-input cts:port --ptt-input-invert --tx-limit 0.3");
    test_await_text(station->err, "is ignored until it is let go", 1);
    test_switch_set(true);
    hfv_sleep_s(0.3);
    cr_expect_eq(test_count_in(station->out, "\"keyed\""), 0);
    test_switch_set(false);
    test_await_event(station, "limit", 1);
    hfv_sleep_s(1.2);
    cr_expect_eq(test_count_in(station->out, "\"keyed\""), 1);
    cr_expect_not(test_wire_is_high());
}

Test(footswitch, one_that_is_unplugged_drops_the_ptt) {
    test_wires_make();
    test_process *station = start("--ptt rts:port --ptt-input evdev:pedal:97");
    test_switch_set(true);
    test_await_event(station, "keyed", 1);
    cr_assert_eq(remove("switch"), 0);
    test_await_event(station, "unkeyed", 1);
    test_await_text(station->err, "was lost", 1);
    test_switch_set(true);
    test_await_text(station->err, "is ignored until it is let go", 1);
    cr_expect_not(test_wire_is_high());
}

Test(footswitch, a_wrong_one_is_named) {
    test_wires_make();
    test_expect_failure("hfvoice talk " TEST_STATION_FILES
                        " --ptt vox --ptt-input evdev:pedal:FOOT",
                        2, "evdev:DEVICE:KEY");
    test_expect_failure("hfvoice talk " TEST_STATION_FILES " --ptt vox --ptt-input evdev:pedal:B",
                        1, "not an input device");
    test_expect_failure("hfvoice talk " TEST_STATION_FILES
                        " --ptt rts:port --ptt-invert --ptt-input dsr:port",
                        2, "cannot share");
}
