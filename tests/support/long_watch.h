/* Leaves `hfvoice rx --reconnect --out-dir` on a pipe that carries a long time on the air, as fast
 * as it will take it. Each transmission has a call sign of its own. */
#ifndef HFV_TESTS_LONG_WATCH_H
#define HFV_TESTS_LONG_WATCH_H

#include <stdbool.h>

typedef struct {
    double seconds;
    int transmissions;
    int outages; /* Each cuts a transmission short. */
    bool stalls; /* Every other outage is a writer that stops, not one that goes away. */
    const char *keep;
} test_watch_plan;

typedef struct {
    long resident_kb, open_files;
} test_footprint;

typedef struct {
    int status;
    int rows, listed_once; /* In index.csv; the second counts call signs. */
    int page_rows, commands_run, gaps_reported;
    test_footprint tenths[10]; /* After each tenth of the transmissions. */
    double processor_s;
} test_watch_result;

/* Works in the current folder, and leaves the archive in `heard`. */
test_watch_result test_long_watch(const test_watch_plan *plan);

#endif
