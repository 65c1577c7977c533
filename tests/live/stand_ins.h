/* The system's real SDR drivers, over tests/devices' stand-ins for the hardware's libraries. */
#ifndef HFV_TESTS_LIVE_STAND_INS_H
#define HFV_TESTS_LIVE_STAND_INS_H

#include "tests/live/process.h"

#define TEST_AIR_PERIOD_S 3.5
#define TEST_AIR_DIAL_HZ 7177000

/* As test_enter_live(), but SoapySDR finds its RTL-SDR and HackRF modules, and no others. */
void test_enter_stand_ins(void);
/* Gives the dongle a transmission from N0CALL to hear, which begins once in every period of UTC. */
void test_make_air(void);
/* Waits for an `event` from N0CALL beyond the first `seen` such, and gives it. */
const cJSON *test_await_call(const test_process *process, const char *event, int seen);
/* How far an event's `utc` is from the nearest time at which the air's transmission began. */
double test_air_utc_error_s(const cJSON *event);

#endif
