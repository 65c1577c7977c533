/* Stands between a station and a real rigctld, and spoils the PTT orders as a test asks. */
#ifndef HFV_TESTS_LIVE_RELAY_H
#define HFV_TESTS_LIVE_RELAY_H

#include "tests/live/rig.h"

/* All zero passes an order on and gives its true answer. */
typedef struct {
    double delay_s; /* Before anything else, and holding up all behind it on its connection. */
    bool withheld;  /* It never reaches the rig. */
    int code;       /* Unless 0, the answer is RPRT and this. */
    bool unanswered;
    bool hangs_up;
} test_fate;

/* Called on the relay's threads, one at a time. */
typedef test_fate test_fate_fn(void *user, bool keys);

typedef struct {
    bool keyed;
    int keyings;
    int connections;
    int orders_in_hand;    /* Received, and not yet dealt with. */
    int asked_while_keyed; /* Commands about the dial. */
    int asked;
    int tuned_while_keyed;
    double dial_hz, highest_keyed_hz; /* By the tuning orders that it has seen. */
    double longest_keyed_s;
} test_relay_record;

typedef struct test_relay test_relay;

/* It lasts as long as the test. `fate` may be NULL. */
test_relay *test_relay_start(const test_rig *rig, test_fate_fn *fate, void *user);
/* "rigctld:127.0.0.1:PORT" */
const char *test_relay_spelling(const test_relay *relay);
test_relay_record test_relay_read(test_relay *relay);
/* From now on, orders to change the dial or the mode get RPRT -9. */
void test_relay_refuse_changes(test_relay *relay);
/* Holds back each answer about the dial. */
void test_relay_slow_dial(test_relay *relay, double delay_s);

#endif
