#include "apps/talk/web/server/secret.h"

#include "radio/io/path.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool hfv_secret_keep(const char *path, const char *bytes, size_t count, hfv_error *error) {
    hfv_path draft;
    const int file =
        hfv_path_beside(&draft, path, ".hfvoice-XXXXXX") ? mkostemp(draft.text, O_CLOEXEC) : -1;
    if (file < 0) return hfv_fail(error, "%s: %s", path, strerror(errno));
    errno = ENOSPC; /* The cause of a short write. */
    const bool kept = write(file, bytes, count) == (ssize_t)count && fsync(file) == 0 &&
                      (link(draft.text, path) == 0 || errno == EEXIST);
    if (!kept) hfv_fail(error, "%s: %s", path, strerror(errno));
    close(file);
    unlink(draft.text);
    return kept;
}
