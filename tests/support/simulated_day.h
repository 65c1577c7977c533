/* A station that is left running: overs in each mode in turn, with quiet between them. */
#ifndef HFV_TESTS_SIMULATED_DAY_H
#define HFV_TESTS_SIMULATED_DAY_H

#include "tests/support/simulated_stations.h"

typedef struct {
    double delay_ms, stoi;
    size_t heap_bytes; /* In use afterwards. */
} test_over_figures;

/* Sends an over in `mode` to a listener that hears the band, and then waits for `quiet_s`. */
test_over_figures test_day_over(test_stations *stations, hfv_mode mode, double quiet_s);

#endif
