/* The folder of --out-dir as a whole: its index, and its memory of earlier runs. */
#ifndef HFV_APPS_RX_ARCHIVE_ARCHIVE_H
#define HFV_APPS_RX_ARCHIVE_ARCHIVE_H

#include "apps/rx/archive/index.h"
#include "apps/rx/archive/ledger.h"
#include "apps/rx/settings.h"

/* Any thread may use `folder` and `ledger`. The functions are for one at a time. */
typedef struct {
    const char *folder;
    bool keeps_signals;
    hfv_ledger ledger;
    hfv_index index;
} hfv_archive;

/* NULL on failure. With --resume, it waits for any other run that is resuming there. */
hfv_archive *hfv_archive_open(const hfv_rx_settings *settings, bool live, hfv_error *error);
/* Removes what an interrupted run left of this recording's last transmissions. */
bool hfv_archive_clear_unfinished(hfv_archive *archive, uint64_t recording, hfv_error *error);
/* Lists a transmission whose files have been saved, in place of any piece of it. */
bool hfv_archive_add(hfv_archive *archive, const hfv_transmission_record *saved, hfv_error *error);
bool hfv_archive_note_done(hfv_archive *archive, const hfv_recording_record *done,
                           hfv_error *error);
void hfv_archive_close(hfv_archive *archive); /* Accepts NULL. */

#endif
