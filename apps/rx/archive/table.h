/* index.csv: a row for each transmission, under the names of the `end` event's fields. It is what
 * the archive knows; the page only shows it. The caller keeps other writers out. */
#ifndef HFV_APPS_RX_ARCHIVE_TABLE_H
#define HFV_APPS_RX_ARCHIVE_TABLE_H

#include "apps/report/json.h"
#include "apps/rx/archive/csv.h"
#include "radio/error.h"

#include <sys/types.h>

typedef struct {
    const char *path;
    FILE *file;     /* For reading; NULL unless it is open. */
    int descriptor; /* For adding. */
    off_t rows_at;  /* Where the first row begins. */
    hfv_csv_row header, row;
} hfv_table;

/* Whether the open file is such a table, though a spreadsheet may have saved it since. */
bool hfv_table_is_ours(FILE *file);
/* Makes it if need be, with the fields of `model`. Close it even if this fails. */
bool hfv_table_open(hfv_table *table, const char *path, const cJSON *model, hfv_error *error);
/* Reads it all, and makes its end fit to add to. For a table that something else has changed. */
bool hfv_table_mend(hfv_table *table, hfv_error *error);
void hfv_table_close(hfv_table *table);

off_t hfv_table_size(const hfv_table *table);
/* Reads the first row at or after `*place` into `table->row`, and moves past it. False at the end.
 */
bool hfv_table_read(hfv_table *table, off_t *place);
/* Of the row last read. */
const char *hfv_table_cell(const hfv_table *table, const char *column);

/* Fills the columns that the table has, whole or not at all. */
bool hfv_table_add(hfv_table *table, const cJSON *event, hfv_error *error);
/* Takes back what was added since it had this size. */
bool hfv_table_cut(const hfv_table *table, off_t size);
/* Replaces the file with one that lacks the row of that name. Only closing may follow. */
bool hfv_table_remove(hfv_table *table, const char *saved_as, hfv_error *error);

#endif
