#include "apps/rx/dibits.h"

#include "dsp/maths.h"

#include <inttypes.h>
#include <stdio.h>

const char hfv_dibits_heading[] =
    "# hfvoice dibits, format 1\n"
    "# A line is a frame: its number, and the dibit on each of its 39 or 16 tones from the lowest\n"
    "# up, earlier bit first, under the transmission's phase map. -- is one that was not heard.\n";

static const char *nearest_dibit(const float change[2], const hfv_phase_map *map) {
    static const char *const names[] = {"00", "01", "10", "11"};
    const double degrees = atan2f(change[1], change[0]) * 180 / HFV_PI;
    for (size_t dibit = 0; dibit < HFV_COUNT(names) && (change[0] != 0 || change[1] != 0); dibit++)
        if (fabs(remainder(degrees - map->degrees[dibit], 360)) <= 45) return names[dibit];
    return "--";
}

void hfv_dibit_line(const hfv_rx_diagnostics *frame, const hfv_phase_map *map,
                    char line[HFV_DIBIT_LINE_BYTES]) {
    size_t used = (size_t)snprintf(line, HFV_DIBIT_LINE_BYTES, "%" PRIu64, frame->number);
    for (int tone = 0; tone < frame->tones; tone++)
        used += (size_t)snprintf(line + used, HFV_DIBIT_LINE_BYTES - used, " %s",
                                 nearest_dibit(frame->phase_change[tone], map));
    snprintf(line + used, HFV_DIBIT_LINE_BYTES - used, "\n");
}
