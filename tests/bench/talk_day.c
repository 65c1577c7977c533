/* Runs two simulated stations for a day, with an over every five minutes and clocks 200 ppm apart,
 * and prints the delay of each over and the heap after it. An argument gives the hours.
 */
#include "tests/support/simulated_day.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>

static const double quiet_s = 291.5;

int main(int argc, char **argv) {
    const double hours = argc > 1 ? strtod(argv[1], NULL) : 24;
    if (argc > 2 || !(hours > 0 && hours <= 1000)) errx(2, "give up to 1000 hours");
    test_stations *s =
        test_stations_create((test_stations_config){.mode = HFV_MODE_2400, .apart_ppm = 200});
    puts(" hour  mode    delay in ms   STOI  heap in bytes  dropouts");
    for (hfv_mode mode = HFV_MODE_SSB; (double)s->now_ms < hours * 3600e3;) {
        mode = hfv_talk_mode_after(mode);
        const test_over_figures over = test_day_over(s, mode, quiet_s);
        printf("%5.2f  %-6s %12.0f %6.3f %14zu %9u\n", (double)s->now_ms / 3600e3,
               hfv_talk_mode_name(mode), over.delay_ms, over.stoi, over.heap_bytes,
               hfv_board_status(s->sending).sender.dropouts +
                   hfv_board_status(s->listening).listener.dropouts);
        fflush(stdout);
    }
    test_stations_destroy(s);
    return 0;
}
