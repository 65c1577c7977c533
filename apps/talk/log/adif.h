/* The log in ADIF 3.1's ADI form, which loggers import. */
#ifndef HFV_APPS_TALK_LOG_ADIF_H
#define HFV_APPS_TALK_LOG_ADIF_H

#include "apps/talk/log/entry.h"

#include <stddef.h>

/* Zeroed, it is empty, and takes only contacts. */
typedef struct {
    bool with_heard; /* Stations that were heard too, as a listener's reports. */
    hfv_log_entry *entries;
    size_t count, capacity;
    bool out_of_memory;
} hfv_adif_records;

/* Takes the log's entries in order, with the records as `user`. A contact that was logged again, to
 * add its reports, stays one record. */
void hfv_adif_gather(void *user, const hfv_log_entry *entry);
char *hfv_adif_text(const hfv_adif_records *records, hfv_error *error); /* To free, or NULL. */
void hfv_adif_free(hfv_adif_records *records);

#endif
