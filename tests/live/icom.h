/* An IC-7300 as far as its CI-V port goes, on a pseudo-terminal, for Hamlib's real back end. */
#ifndef HFV_TESTS_LIVE_ICOM_H
#define HFV_TESTS_LIVE_ICOM_H

#include <stdatomic.h>

/* In each case the rig obeys. */
typedef enum {
    TEST_ICOM_FINE,
    TEST_ICOM_GARBLED_ECHO,
    TEST_ICOM_COLLISION,
    TEST_ICOM_GARBLED_REPLY,
    TEST_ICOM_SILENCE
} test_icom_fault;

typedef struct {
    char spelling[48]; /* "hamlib:3073:/dev/pts/N" */
    int port;
    _Atomic test_icom_fault key_fault;
    atomic_bool keyed, deaf;
    atomic_int keyings, asked_while_keyed;
    atomic_long dial_hz;
    atomic_int mode, data, filter; /* As CI-V codes them. */
} test_icom;

/* On 14.2 MHz, in USB with a 2.4 kHz filter. It lasts as long as the test. */
test_icom *test_icom_start(void);

#endif
