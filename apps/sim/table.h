/* A line of a table on the terminal. Its headings come from the same calls as its values. */
#ifndef HFV_APPS_SIM_TABLE_H
#define HFV_APPS_SIM_TABLE_H

#include "apps/sim/columns.h"

typedef struct {
    char text[1024];
    bool is_header;
} hfv_table_line;

void hfv_line_add(hfv_table_line *line, const char *heading, int least_width, const char *value);
/* A point's mode, profile and noise, and whatever else is swept, on the axes before `end_axis`. */
void hfv_line_add_axes(hfv_table_line *line, const hfv_sweep *sweep, size_t point, size_t end_axis);
/* To a tenth, with its sign; or "-" for NaN. */
void hfv_line_add_db(hfv_table_line *line, const char *heading, double value_db);

#endif
