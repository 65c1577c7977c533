/* index.html: the program that is in page/, then the table's rows, then an ending that says which
 * state of the table they are from. A browser may not read a file beside a page on the disk, so the
 * rows are in it; and they come last, so that adding one costs the same however many there are. */
#ifndef HFV_APPS_RX_ARCHIVE_PAGE_H
#define HFV_APPS_RX_ARCHIVE_PAGE_H

#include "apps/rx/archive/table.h"

bool hfv_page_is_ours(FILE *file);
/* Whether it is as this program would write it for the table as that is now. */
bool hfv_page_is_current(const char *path, const hfv_table *table);
bool hfv_page_write(const char *path, hfv_table *table, hfv_error *error);
/* Adds the row at `place`, the table's last, to a page that was current before it: whole or not at
 * all. */
bool hfv_page_add(const char *path, hfv_table *table, off_t place, hfv_error *error);

#endif
