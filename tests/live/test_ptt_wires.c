/* Keying by a serial line, a CM108's pin and a GPIO line. */
#include "tests/live/rig.h"
#include "tests/live/wires.h"

#include <stdio.h>
#include <string.h>

LIVE_SUITE(ptt_wires);

#define TALK TEST_WITH_WIRES "hfvoice talk --json " TEST_STATION_FILES

static test_process *start_keyed(const char *ptt, const char *idle) {
    test_wires_make();
    test_process *station = test_start("talk", TALK " --ptt %s", ptt);
    test_await_event(station, "ready", 1);
    cr_expect_str_eq(test_file_contents("wires", NULL), idle);
    test_say(station, "key\n");
    test_await_event(station, "keyed", 1);
    return station;
}

/* The wires must go idle on opening, key, and go idle again when the program is killed. */
static void key_by_wire(const char *ptt, const char *idle, const char *keyed) {
    kill(start_keyed(ptt, idle)->pid, SIGKILL);
    test_await_text("wires", idle, 2);
    char expected[64];
    snprintf(expected, sizeof expected, "%s%s%s", idle, keyed, idle);
    cr_expect_str_eq(test_file_contents("wires", NULL), expected);
}

Test(ptt_wires, rts_and_dtr_key_in_either_polarity) {
    key_by_wire("rts:port", "rts=0 dtr=0\n", "rts=1 dtr=0\n");
    key_by_wire("dtr:port", "rts=0 dtr=0\n", "rts=0 dtr=1\n");
    key_by_wire("rts:port --ptt-invert", "rts=1 dtr=0\n", "rts=0 dtr=0\n");
    key_by_wire("dtr:port --ptt-invert", "rts=0 dtr=1\n", "rts=0 dtr=0\n");
}

Test(ptt_wires, a_gpio_line_keys_in_either_polarity) {
    key_by_wire("gpio:./chip:17", "gpio17=0\n", "gpio17=1\n");
    key_by_wire("gpio:./chip:0 --ptt-invert", "gpio0=1\n", "gpio0=0\n");
}

static void expect_last_report(const char *report) {
    size_t size;
    const char *reports = test_file_contents("hidraw", &size);
    cr_assert(size >= 5 && size % 5 == 0);
    cr_expect_arr_eq(reports + size - 5, report, 5);
}

Test(ptt_wires, a_cm108s_pin_drops_when_the_program_or_the_guard_is_killed) {
    const test_process *station = start_keyed("cm108:hidraw", "");
    expect_last_report("\0\0\4\4\0");
    kill(station->pid, SIGKILL);
    TEST_AWAIT(!test_wire_is_high(), "the pin stays high");
    expect_last_report("\0\0\0\4\0");
    station = start_keyed("cm108:hidraw:1", "");
    expect_last_report("\0\0\1\1\0");
    kill(test_guard_of(station), SIGKILL);
    TEST_AWAIT(!test_wire_is_high(), "the pin stays high");
}

Test(ptt_wires, a_wrong_device_is_named_and_left_alone) {
    test_wires_make();
    test_write_text("notes", "mine");
    test_expect_failure("hfvoice talk " TEST_STATION_FILES " --ptt cm108:notes", 1,
                        "not a hidraw device");
    test_expect_failure("HIDRAW_VENDOR=046d " TALK " --ptt cm108:notes", 1,
                        "046d:0000, not a CM108");
    cr_expect_str_eq(test_file_contents("notes", NULL), "mine");
    test_expect_failure("hfvoice talk " TEST_STATION_FILES " --ptt gpio:./notes:1", 1,
                        "not a GPIO chip");
    test_expect_failure(TALK " --ptt gpio:./chip:28", 1, "no such line");
    test_expect_failure(TALK " --ptt gpio:0", 2, "gpio:CHIP:LINE");
    test_expect_failure(TALK " --ptt cm108:hidraw:9", 2, "from 1 to 8");
}
