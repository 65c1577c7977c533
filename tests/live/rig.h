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
/* Asks the rig itself: 0 unkeyed, 1 keyed, 3 keyed on its data socket. */
int test_rig_ptt(const test_rig *rig);
void test_rig_await(const test_rig *rig, bool keyed);

#endif
