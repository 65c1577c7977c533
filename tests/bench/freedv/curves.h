/* The contests' results as a table and as plots. Each function exits on failure. */
#ifndef HFV_TESTS_BENCH_FREEDV_CURVES_H
#define HFV_TESTS_BENCH_FREEDV_CURVES_H

#include "tests/bench/freedv/contest.h"

void curves_save_csv(const contest *contests, size_t count, const char *folder);
/* As PNG and SVG, a panel for each contest. */
void curves_save_plots(const contest *contests, size_t count, hfv_measure_id measure,
                       const char *folder);

#endif
