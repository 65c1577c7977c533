/* The processor time of both receivers, vocoders included. */
#ifndef HFV_TESTS_BENCH_FREEDV_SPEED_H
#define HFV_TESTS_BENCH_FREEDV_SPEED_H

#include "apps/sim/sweep.h"

/* Prints CSV, for a minute of the sweep's speech at 15 dB and for noise alone. Exits on failure. */
void speed_compare(const hfv_sweep *shared);

#endif
