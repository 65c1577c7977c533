/* Hamlib's dummy rig behind a real rigctld, on the loopback interface. */
#ifndef HFV_TESTS_LIVE_RIG_H
#define HFV_TESTS_LIVE_RIG_H

#include "tests/live/process.h"

typedef struct {
    test_process *daemon;
    int port, socket;
    char ptt[48]; /* "--ptt rigctld:..." */
} test_rig;

/* Without `has_ptt` it refuses to key. */
test_rig test_rig_start(bool has_ptt);
/* Starts its daemon again on the same port, after the test has killed it. */
void test_rig_restart(test_rig *rig);
/* Gives so many lines of the answer, until the next call. */
const char *test_rig_ask(const test_rig *rig, const char *command, int lines);
/* Asks the rig itself: 0 unkeyed, 1 keyed, 3 keyed on its data socket. */
int test_rig_ptt(const test_rig *rig);
void test_rig_await(const test_rig *rig, bool keyed);

/* A free TCP port, for a server that sets SO_REUSEADDR. */
int test_claim_port(void);
/* To a port of the loopback interface. -1 on failure. */
int test_connect(int port);
/* Adds a newline if there is none. False if nobody is there, which would make dprintf() leak. */
bool test_offer_line(int descriptor, const char *line);

#define TEST_STATION_FILES                                                                         \
    "--radio-in /dev/zero --in-format s16 --in-rate 8k --radio-out sent.wav "                      \
    "--out-rate 8k --mic $SPEECH --speaker heard.wav"

/* `talk --json` on those files, once it is ready. */
test_process *test_station_start(const char *options, ...) __attribute__((format(printf, 1, 2)));
pid_t test_guard_of(const test_process *station);

#endif
