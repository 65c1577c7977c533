/* Which file an output's path really means. */
#include "radio/io/output_file.h"

#include "radio/formats/sigmf.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40 };

static bool stdout_was_closed;

void hfv_output_guard_standard_descriptors(void) {
    stdout_was_closed = fcntl(STDOUT_FILENO, F_GETFD) < 0;
    int lowest_free;
    do {
        lowest_free = open("/dev/null", O_RDWR);
    } while (lowest_free >= 0 && lowest_free <= STDERR_FILENO);
    if (lowest_free >= 0) close(lowest_free);
}

bool hfv_output_stdout_was_closed(void) {
    return stdout_was_closed;
}

static bool identify(const char *path, int standard_descriptor, struct stat *status) {
    return (strcmp(path, "-") == 0 ? fstat(standard_descriptor, status) : stat(path, status)) == 0;
}

static bool is_file(const char *path, int standard_descriptor, const struct stat *file) {
    struct stat status;
    return identify(path, standard_descriptor, &status) && status.st_dev == file->st_dev &&
           status.st_ino == file->st_ino;
}

bool hfv_output_follow_links(hfv_path *target, const char *path) {
    if (!hfv_path_beside(target, "", path)) return false;
    for (int depth = 0; depth < MAX_LINKS; depth++) {
        hfv_path link;
        const ssize_t length = readlink(target->text, link.text, sizeof link.text - 1);
        if (length < 0) return true;
        link.text[length] = '\0';
        if (!hfv_path_beside(target, target->text, link.text)) return false;
    }
    errno = ELOOP;
    return false;
}

bool hfv_output_spares_inputs(const char *path, const hfv_endpoint_options *options,
                              hfv_error *error) {
    struct stat output;
    if (!options || !identify(path, STDOUT_FILENO, &output) || !S_ISREG(output.st_mode))
        return true;
    for (size_t i = 0; i < options->input_count; i++) {
        const char *input = options->inputs[i];
        hfv_path companion;
        if (is_file(input, STDIN_FILENO, &output) ||
            (hfv_sigmf_companion(&companion, input) &&
             is_file(companion.text, STDIN_FILENO, &output)))
            return hfv_fail_usage(error, "%s would overwrite the input %s; choose another output",
                                  strcmp(path, "-") == 0 ? "standard output" : path, input);
    }
    return true;
}

bool hfv_output_paths_collide(const char *first, const char *second) {
    struct stat status;
    if (identify(first, STDOUT_FILENO, &status))
        return S_ISCHR(status.st_mode) ? hfv_output_is_stdout(first) && hfv_output_is_stdout(second)
                                       : is_file(second, STDOUT_FILENO, &status);
    hfv_path one, other;
    return hfv_output_follow_links(&one, first) && hfv_output_follow_links(&other, second) &&
           strcmp(hfv_path_base(one.text), hfv_path_base(other.text)) == 0 &&
           hfv_path_beside(&one, one.text, ".") && hfv_path_beside(&other, other.text, ".") &&
           stat(one.text, &status) == 0 && is_file(other.text, STDOUT_FILENO, &status);
}

bool hfv_output_is_stdout(const char *path) {
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0) return true;
    struct stat status;
    /* Naming /dev/null does not mean standard output, even when that goes there too. */
    return fstat(STDOUT_FILENO, &status) == 0 && !S_ISCHR(status.st_mode) &&
           is_file(path, STDOUT_FILENO, &status);
}
