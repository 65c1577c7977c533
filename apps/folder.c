#include "apps/folder.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool hfv_make_folder(const char *path, hfv_error *error) {
    char folder[PATH_MAX];
    errno = ENAMETOOLONG;
    bool made = snprintf(folder, sizeof folder, "%s/", path) < (int)sizeof folder;
    for (char *slash = folder; made && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        made = mkdir(folder, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    /* With its last slash, the name of a plain file fails here. */
    if (made && access(folder, W_OK | X_OK) == 0) return true;
    return hfv_fail(error, "%s: cannot be the output folder: %s", path, strerror(errno));
}
