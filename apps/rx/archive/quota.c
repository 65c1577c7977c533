#include "apps/rx/archive/quota.h"

#include "apps/rx/archive/names.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Of the row last read; 0 if it has none. */
static double signal_bytes(const hfv_table *table, const char *folder, hfv_path *path) {
    struct stat status;
    return hfv_archive_path(path, folder, hfv_table_cell(table, "saved_as"), HFV_PART_SIGNAL) &&
                   lstat(path->text, &status) == 0 && S_ISREG(status.st_mode)
               ? (double)status.st_size
               : 0;
}

static void count_new_rows(hfv_quota *quota, hfv_table *table, const char *folder) {
    hfv_path path;
    while (hfv_table_read(table, &quota->counted)) {
        quota->held_bytes += signal_bytes(table, folder, &path);
        if (quota->held_bytes == 0) quota->oldest = quota->counted;
    }
}

bool hfv_quota_enforce(hfv_quota *quota, hfv_table *table, const char *folder, hfv_error *error) {
    count_new_rows(quota, table, folder);
    bool recounted = false;
    while (quota->held_bytes > quota->limit_bytes && hfv_table_read(table, &quota->oldest)) {
        hfv_path path;
        const double bytes = signal_bytes(table, folder, &path);
        if (bytes > 0 && unlink(path.text) != 0)
            return hfv_fail(error, "cannot drop %s: %s", path.text, strerror(errno));
        quota->held_bytes -= bytes;
        if (bytes > 0 || recounted) continue;
        /* Someone else has been making room, and may have made enough. */
        *quota = (hfv_quota){quota->limit_bytes, 0, quota->oldest, quota->oldest};
        count_new_rows(quota, table, folder);
        recounted = true;
    }
    return true;
}
