/* The parts of a path. */
#ifndef HFV_RADIO_IO_PATH_H
#define HFV_RADIO_IO_PATH_H

#include <limits.h>
#include <stdbool.h>

typedef struct {
    char text[PATH_MAX];
} hfv_path;

const char *hfv_path_base(const char *path);
bool hfv_path_ends_with(const char *path, const char *ending); /* In either case. */

/* Both give false, with errno set, if the result is too long. `path` may be `out`'s own text. */
bool hfv_path_beside(hfv_path *out, const char *path, const char *name);
bool hfv_path_with_extension(hfv_path *out, const char *path, const char *extension);

#endif
