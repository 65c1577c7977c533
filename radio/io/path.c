#include "radio/io/path.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

const char *hfv_path_base(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool hfv_path_ends_with(const char *path, const char *ending) {
    const size_t length = strlen(path), ending_length = strlen(ending);
    return length >= ending_length && strcasecmp(path + length - ending_length, ending) == 0;
}

static bool join(hfv_path *out, const char *head, const char *head_end, const char *tail) {
    const size_t head_length = (size_t)(head_end - head), tail_size = strlen(tail) + 1;
    if (head_length + tail_size > sizeof out->text) {
        errno = ENAMETOOLONG;
        return false;
    }
    memmove(out->text, head, head_length);
    memcpy(out->text + head_length, tail, tail_size);
    return true;
}

bool hfv_path_beside(hfv_path *out, const char *path, const char *name) {
    return join(out, path, name[0] == '/' ? path : hfv_path_base(path), name);
}

bool hfv_path_with_extension(hfv_path *out, const char *path, const char *extension) {
    const char *dot = strrchr(hfv_path_base(path), '.');
    return join(out, path, dot ? dot : path + strlen(path), extension);
}
