#include "tests/live/wires.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void test_wires_make(void) {
    const int port = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    cr_assert(port >= 0 && grantpt(port) == 0 && unlockpt(port) == 0);
    test_run_ok("ln -sf %s port && touch chip pedal && : >hidraw >switch >wires", ptsname(port));
}

void test_switch_set(bool closed) {
    test_write_text("switch.new", "%s", closed ? "closed" : "");
    cr_assert_eq(rename("switch.new", "switch"), 0);
}

bool test_wire_is_high(void) {
    enum { LEVELS_FROM_END = 3 };
    size_t size;
    const char *reports = test_file_contents("hidraw", &size);
    if (size >= LEVELS_FROM_END) return reports[size - LEVELS_FROM_END] != 0;
    const char *log = test_file_contents("wires", &size);
    const char *before = size ? memrchr(log, '\n', size - 1) : NULL;
    const char *sign = strchr(before ? before : log, '=');
    return sign && sign[1] == '1';
}
