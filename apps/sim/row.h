/* A row of results, written once and given as a line of CSV, its header, or a JSON event. */
#ifndef HFV_APPS_SIM_ROW_H
#define HFV_APPS_SIM_ROW_H

#include "apps/report/report.h"
#include "apps/sim/columns.h"

typedef struct hfv_row hfv_row;

/* Puts the fields of row `index`. False, having put none, if there is no such row. */
typedef bool hfv_row_fn(hfv_row *row, const void *user, size_t index);

typedef struct {
    hfv_row_fn *put;
    const void *user;
    size_t count;
} hfv_rows;

/* `text` holds nothing that CSV would quote, and is empty if unknown. */
void hfv_row_text(hfv_row *row, const char *name, const char *text);
void hfv_row_number(hfv_row *row, const char *name, double value, int digits);
/* With NAME_low and NAME_high. */
void hfv_row_estimate(hfv_row *row, const char *name, hfv_estimate estimate, int digits);
/* A point's values on the axes before `end_axis`. */
void hfv_row_axes(hfv_row *row, const hfv_sweep *sweep, const hfv_sweep_point *point,
                  size_t end_axis);
/* What else the sweep was run with. */
void hfv_row_settings(hfv_row *row, const hfv_sweep *sweep, const hfv_modem *modem,
                      hfv_receiver_kind receiver);

/* With no rows, it removes the file that an earlier sweep may have left. */
bool hfv_rows_save(const hfv_rows *rows, const char *folder, const char *name,
                   const hfv_endpoint_options *options, hfv_error *error);
void hfv_rows_report(const hfv_rows *rows, const char *event, hfv_report *report);

void hfv_remove_stale(const char *path, const hfv_endpoint_options *options);

#endif
