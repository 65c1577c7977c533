/* The archive's table and page, kept in step. They are looked for afresh at each change, under a
 * lock on the folder, so other runs may share them and the user may edit or remove them meanwhile.
 */
#ifndef HFV_APPS_RX_ARCHIVE_INDEX_H
#define HFV_APPS_RX_ARCHIVE_INDEX_H

#include "apps/rx/archive/quota.h"
#include "radio/io/path.h"

typedef struct {
    const char *folder;
    hfv_quota quota; /* Its limit is infinite without --keep. */
    hfv_path table_path, page_path;
    bool was_missing; /* The table had to be made, at the last change. */
    int lock;
    hfv_table table;
} hfv_index;

/* Start with `folder` and the quota's limit, and the rest zeroed. Nothing is held between these.
 * Each makes what is missing, and enforces the quota. */
bool hfv_index_refresh(hfv_index *index, hfv_error *error);
bool hfv_index_add(hfv_index *index, const cJSON *end_event, hfv_error *error);
bool hfv_index_remove(hfv_index *index, const char *saved_as, hfv_error *error);

#endif
