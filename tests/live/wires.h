/* The test's side of tests/devices/wires.c. */
#ifndef HFV_TESTS_LIVE_WIRES_H
#define HFV_TESTS_LIVE_WIRES_H

#include "tests/live/process.h"

/* Goes before a command. */
#define TEST_WITH_WIRES                                                                            \
    "env LD_PRELOAD=" HFV_BUILD_DIR "/tests/libwires.so ASAN_OPTIONS=verify_asan_link_order=0 "

/* Makes the devices ./port, ./chip, ./hidraw and ./pedal, with the switch open. */
void test_wires_make(void);
void test_switch_set(bool closed);
/* Whether the last output to be set, of any kind but DTR, is high. */
bool test_wire_is_high(void);

#endif
