/* What a transmission's files in the archive are called. */
#ifndef HFV_APPS_RX_ARCHIVE_NAMES_H
#define HFV_APPS_RX_ARCHIVE_NAMES_H

#include "apps/rx/record.h"
#include "radio/io/path.h"

#define HFV_SIGNALS_FOLDER "signals"

typedef enum {
    HFV_PART_FRAMES,
    HFV_PART_SPEECH,
    HFV_PART_PLOT,
    HFV_PART_SIGNAL,
    HFV_PART_COUNT
} hfv_archive_part;

/* False if the path is too long, or `name` is not one that could have been given here. */
bool hfv_archive_path(hfv_path *path, const char *folder, const char *name, hfv_archive_part part);
/* Names a transmission by time and frequency, never as a file that is there already, and claims the
 * name with an empty file of frames. */
bool hfv_archive_reserve_name(char name[HFV_SAVED_NAME_BYTES], const char *folder,
                              const hfv_heard *heard, hfv_error *error);
/* Removes every part. */
void hfv_archive_remove_files(const char *folder, const char *name);

#endif
