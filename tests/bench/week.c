/* A monitor's week: 10,000 transmissions and 100 outages. The archive takes about 5 GB.
 * Usage: bench_week EMPTY_FOLDER [PERCENT], for that share of the week. */
#include "tests/support/long_watch.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv) {
    const int percent = argc == 3 ? (int)strtol(argv[2], NULL, 10) : 100;
    if (argc < 2 || argc > 3 || percent < 1 || percent > 1000 || chdir(argv[1]) != 0 ||
        access("heard", F_OK) == 0) {
        fputs("usage: bench_week EMPTY_FOLDER [PERCENT]\n", stderr);
        return 2;
    }
    const test_watch_plan plan = {.seconds = 7 * 864.0 * percent,
                                  .transmissions = 100 * percent,
                                  .outages = percent,
                                  .stalls = true,
                                  .keep = "10M"};
    const test_watch_result result = test_long_watch(&plan);
    puts("transmissions  resident kB  open files");
    for (int i = 0; i < 10; i++)
        printf("%13d %12ld %11ld\n", (i + 1) * plan.transmissions / 10,
               result.tenths[i].resident_kb, result.tenths[i].open_files);
    printf("%d of %d listed once; %d rows in the table and %d in the page\n", result.listed_once,
           plan.transmissions, result.rows, result.page_rows);
    printf("%d commands run, %d of %d gaps reported, %.0f s of processor time\n",
           result.commands_run, result.gaps_reported, plan.outages, result.processor_s);
    return result.status != 0 || result.listed_once != plan.transmissions ||
           result.rows != plan.transmissions || result.gaps_reported != plan.outages;
}
