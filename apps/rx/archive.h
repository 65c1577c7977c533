/* The files that --out-dir gets for one transmission. */
#ifndef HFV_APPS_RX_ARCHIVE_H
#define HFV_APPS_RX_ARCHIVE_H

#include "apps/rx/outputs.h"

#include <limits.h>

typedef struct {
    char name[HFV_SAVED_NAME_BYTES]; /* With no folder and no extension. */
    char speech_path[PATH_MAX], frames_path[PATH_MAX], plot_path[PATH_MAX];
    hfv_rx_outputs outputs;
    bool only_reserved; /* Its frame file is still an empty one that holds the name. */
} hfv_archive_entry;

/* Names the entry by time and frequency, and never as a file that is there already. Close it even
 * if this fails. */
bool hfv_archive_entry_open(hfv_archive_entry *entry, const char *folder, const hfv_heard *heard,
                            bool live, const hfv_endpoint_options *options, hfv_error *error);
bool hfv_archive_entry_finish(hfv_archive_entry *entry, hfv_error *error);
void hfv_archive_entry_close(hfv_archive_entry *entry);

#endif
