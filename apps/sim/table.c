#include "apps/sim/table.h"

#include "dsp/maths.h"

#include <stdio.h>
#include <string.h>

void hfv_line_add(hfv_table_line *line, const char *heading, int least_width, const char *value) {
    const size_t used = strlen(line->text);
    const int width = (int)fmax((double)strlen(heading), least_width);
    snprintf(line->text + used, sizeof line->text - used, "%s%*s", used ? "  " : "", width,
             line->is_header ? heading : value);
}

void hfv_line_add_axes(hfv_table_line *line, const hfv_sweep *sweep, size_t point,
                       size_t end_axis) {
    const hfv_sweep_point values = hfv_sweep_point_at(sweep, point);
    for (size_t axis = 0; axis < end_axis; axis++) {
        if (!hfv_axis_is_named(sweep, axis)) continue;
        const hfv_number_list *list = hfv_sweep_axis(sweep, axis);
        size_t width = 0;
        for (size_t i = 0; i < list->count; i++) {
            const hfv_value_text other = hfv_sweep_value_text(sweep, axis, list->values[i]);
            if (strlen(other.text) > width) width = strlen(other.text);
        }
        hfv_line_add(line, hfv_axes[axis].column, (int)width,
                     hfv_sweep_point_text(sweep, &values, axis).text);
    }
}

void hfv_line_add_db(hfv_table_line *line, const char *heading, double value_db) {
    char text[32] = "-";
    if (isfinite(value_db)) snprintf(text, sizeof text, "%+.1f", hfv_round_tenths(value_db));
    hfv_line_add(line, heading, 5, text);
}
