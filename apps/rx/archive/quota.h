/* --keep: holds signals/ to a size. It drops only signals that the table lists, in its order. */
#ifndef HFV_APPS_RX_ARCHIVE_QUOTA_H
#define HFV_APPS_RX_ARCHIVE_QUOTA_H

#include "apps/rx/archive/table.h"

/* Start with the limit, and the rest zeroed; and so again whenever the table has been rewritten. */
typedef struct {
    double limit_bytes;
    double held_bytes;     /* By the signals of the rows from `oldest` to `counted`. */
    off_t oldest, counted; /* Places in the table. */
} hfv_quota;

/* Counts the rows that are new, whoever added them, and drops what is over. */
bool hfv_quota_enforce(hfv_quota *quota, hfv_table *table, const char *folder, hfv_error *error);

#endif
