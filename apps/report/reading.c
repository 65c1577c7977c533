#include "apps/report/reading.h"

#include "link/modes.h"

#include <stdio.h>
#include <stdlib.h>

/* Under a Gray map, which a reading can name, 00 and 11 lie opposite. */
static bool is_gray(const hfv_phase_map *map) {
    return abs(map->degrees[0] - map->degrees[3]) == 180;
}

hfv_reading_report hfv_reading_report_of(const hfv_transmission *signal, const char *phase_map) {
    hfv_reading_report report = {.options = ""};
    if (hfv_waveform_of(signal->mode)->bit != HFV_WAVEFORM_STANAG4197) return report;
    hfv_reading_text(&signal->reading, report.names);
    hfv_transmission_unsettled(signal, report.unsettled);
    if (!report.names[0] || signal->why == HFV_WHY_UNKNOWN_CODE || signal->why == HFV_WHY_DATA)
        return report;
    char mode[24] = "", control[24] = "";
    if (hfv_mode_info_of(signal->mode))
        snprintf(mode, sizeof mode, "--mode %s ", hfv_mode_name(signal->mode));
    if (signal->has_mi) snprintf(control, sizeof control, "--control %d ", signal->control);
    const bool named = is_gray(&signal->phase_map);
    snprintf(report.options, sizeof report.options, "%s%s--reading %s%s%s", mode, control,
             report.names, named ? "" : " --phase-map ", named ? "" : phase_map);
    return report;
}
