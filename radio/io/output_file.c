#include "radio/io/output_file.h"

#include "dsp/maths.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BUFFER_BYTES = 1 << 16, POLL_MS = 50, POLLS_AFTER_STOP = 20, NAME_ATTEMPTS = 10000 };

struct hfv_output_file {
    hfv_path name, target;
    hfv_path temporary; /* Empty while the file has no name, and once it has its own. */
    const atomic_bool *stop, *abandon;
    bool impatient;
    hfv_output_mode mode;
    int descriptor;
    off_t origin;   /* Where the first byte went; negative for a stream. */
    bool hidden;    /* It has yet to take the target's place. */
    bool replacing; /* There is an older file. */
    int older;      /* Open on it while a live file may yet have to give way to it; else -1. */
    int error_number;
    size_t held;
    uint8_t buffer[BUFFER_BYTES];
};

static bool stopped(const hfv_output_file *file) {
    return file->stop && atomic_load(file->stop);
}

static bool abandoned(const hfv_output_file *file) {
    return file->abandon && atomic_load(file->abandon) && !hfv_output_file_is_stream(file);
}

/* Records the first failure, from errno. */
static bool check(hfv_output_file *file, bool succeeded) {
    if (!succeeded && file->error_number == 0) file->error_number = errno;
    return file->error_number == 0;
}

static bool report(const hfv_output_file *file, hfv_error *error) {
    if (file->error_number == EILSEQ)
        return hfv_fail(error, "cannot add to %s: it is not text in UTF-8", file->name.text);
    if (file->error_number == EAGAIN)
        return hfv_fail(error, "cannot write %s: it is not being read", file->name.text);
    return file->error_number == 0 ||
           hfv_fail(error, "cannot write %s: %s", file->name.text, strerror(file->error_number));
}

/* Gives the open file a hidden name beside the target, or creates the file there. */
static bool take_temporary_name(hfv_output_file *file) {
    char self[32], name[64];
    snprintf(self, sizeof self, "/proc/self/fd/%d", file->descriptor);
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        snprintf(name, sizeof name, ".hfvoice-%ld-%d.tmp", (long)getpid(), attempt);
        if (!hfv_path_beside(&file->temporary, file->target.text, name)) break;
        if (file->descriptor >= 0) {
            if (linkat(AT_FDCWD, self, AT_FDCWD, file->temporary.text, AT_SYMLINK_FOLLOW) == 0)
                return true;
        } else {
            file->descriptor =
                open(file->temporary.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
            if (file->descriptor >= 0) return true;
        }
        if (errno != EEXIST) break;
    }
    file->temporary.text[0] = '\0';
    return false;
}

/* A file with no name leaves nothing behind even after a kill, but not every system has them. */
static bool open_hidden(hfv_output_file *file, const char *path, const struct stat *older) {
    hfv_path folder;
    if (!hfv_output_follow_links(&file->target, path) ||
        !hfv_path_beside(&folder, file->target.text, ".") || (older && access(path, W_OK) != 0))
        return false;
    if (access("/proc/self/fd", X_OK) == 0)
        file->descriptor = open(folder.text, O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
    if (file->descriptor < 0 && !take_temporary_name(file)) return false;
    if (older) fchmod(file->descriptor, older->st_mode & 0777);
    if (older && file->abandon && file->mode == HFV_OUTPUT_LIVE)
        file->older = open(path, O_RDONLY | O_CLOEXEC);
    file->hidden = true;
    file->replacing = older != NULL;
    file->origin = 0;
    return true;
}

static bool open_standard_output(hfv_output_file *file) {
    struct stat status;
    file->descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0) return false;
    if (S_ISREG(status.st_mode) && !(fcntl(file->descriptor, F_GETFL) & O_APPEND))
        file->origin = lseek(file->descriptor, 0, SEEK_CUR);
    return true;
}

static bool open_stream(hfv_output_file *file, const char *path, bool fifo) {
    for (;;) {
        file->descriptor = open(path, O_WRONLY | O_APPEND | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
        if (file->descriptor >= 0) return true;
        const bool awaits_reader = fifo && errno == ENXIO;
        if (!awaits_reader) return false;
        poll(NULL, 0, POLL_MS);
        errno = EINTR;
        if (stopped(file)) return false;
    }
}

/* The older text may lack its last newline. One in UTF-16, or no text at all, cannot be added to.
 */
static bool open_to_append(hfv_output_file *file, const char *path) {
    file->descriptor = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (file->descriptor < 0) return false;
    char tail[64];
    const off_t size = lseek(file->descriptor, 0, SEEK_END), most = sizeof tail;
    const ssize_t got = pread(file->descriptor, tail, sizeof tail, size > most ? size - most : 0);
    if (got <= 0) return got == 0;
    if (tail[got - 1] != '\n') hfv_output_file_write(file, "\n", 1);
    errno = EILSEQ;
    return !memchr(tail, 0, (size_t)got);
}

static bool open_path(hfv_output_file *file, const char *path) {
    if (hfv_output_is_stdout(path)) return open_standard_output(file);
    struct stat older;
    if (stat(path, &older) != 0) {
        if (errno != ENOENT || !*path) return false;
        return file->mode == HFV_OUTPUT_APPEND ? open_to_append(file, path)
                                               : open_hidden(file, path, NULL);
    }
    const bool inherited = strcmp(path, "/dev/stderr") == 0 || strncmp(path, "/dev/fd/", 8) == 0;
    if (!S_ISREG(older.st_mode) || inherited)
        return open_stream(file, path, S_ISFIFO(older.st_mode));
    return file->mode == HFV_OUTPUT_APPEND ? open_to_append(file, path)
                                           : open_hidden(file, path, &older);
}

hfv_output_file *hfv_output_file_open(const char *path, const hfv_endpoint_options *options,
                                      hfv_output_mode mode, hfv_error *error) {
    if (!hfv_output_spares_inputs(path, options, error)) return NULL;
    if (hfv_output_stdout_was_closed() && hfv_output_is_stdout(path)) {
        hfv_fail(error, "cannot write standard output: it is closed");
        return NULL;
    }
    hfv_output_file *file = calloc(1, sizeof *file);
    if (!file) {
        hfv_fail(error, "cannot write %s: out of memory", path);
        return NULL;
    }
    snprintf(file->name.text, sizeof file->name.text, "%s",
             strcmp(path, "-") == 0 ? "standard output" : path);
    file->stop = options ? options->stop : NULL;
    file->abandon = options ? options->abandon : NULL;
    file->impatient = options && options->impatient;
    file->mode = mode;
    file->descriptor = file->older = -1;
    file->origin = -1;
    if (check(file, open_path(file, path))) return file;
    report(file, error);
    hfv_output_file_close(file);
    return NULL;
}

/* After a stop, a reader that has stalled gets a moment more, so that outputs can be finished. */
static bool wait_until_writable(const hfv_output_file *file) {
    struct pollfd watch = {.fd = file->descriptor, .events = POLLOUT};
    for (int polls = 0; polls < POLLS_AFTER_STOP; polls += stopped(file) || file->impatient)
        if (poll(&watch, 1, POLL_MS) > 0) return true;
    errno = stopped(file) ? EINTR : EAGAIN;
    return false;
}

static bool drain(hfv_output_file *file) {
    const bool stream = hfv_output_file_is_stream(file);
    size_t done = 0;
    while (done < file->held && check(file, !stream || wait_until_writable(file))) {
        /* A pipe that polls as writable takes this much without blocking. */
        const size_t step = hfv_min_size(file->held - done, stream ? PIPE_BUF : BUFFER_BYTES);
        const ssize_t written = write(file->descriptor, file->buffer + done, step);
        if (!check(file, written >= 0 || errno == EINTR || errno == EAGAIN)) break;
        if (written > 0) done += (size_t)written;
    }
    /* A full disk is not to leave half a line for the next run to add to. */
    if (file->mode == HFV_OUTPUT_APPEND && done > 0 && done < file->held)
        check(file,
              ftruncate(file->descriptor, lseek(file->descriptor, 0, SEEK_CUR) - (off_t)done) == 0);
    file->held = 0;
    return file->error_number == 0;
}

bool hfv_output_file_write(hfv_output_file *file, const void *bytes, size_t count) {
    for (size_t done = 0; done < count && (file->held < BUFFER_BYTES || drain(file));) {
        const size_t step = hfv_min_size(count - done, BUFFER_BYTES - file->held);
        memcpy(file->buffer + file->held, (const uint8_t *)bytes + done, step);
        file->held += step;
        done += step;
    }
    return file->error_number == 0;
}

bool hfv_output_file_printf(hfv_output_file *file, const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) return check(file, false);
    const bool written = hfv_output_file_write(file, text, (size_t)length);
    free(text);
    return written;
}

bool hfv_output_file_patch(hfv_output_file *file, uint64_t offset, const void *bytes,
                           size_t count) {
    if (!drain(file)) return false;
    errno = ENOSPC; /* What a short write means. */
    return check(file, pwrite(file->descriptor, bytes, count, file->origin + (off_t)offset) ==
                           (ssize_t)count);
}

bool hfv_output_file_prepend(hfv_output_file *file, size_t count) {
    return drain(file) &&
           fallocate(file->descriptor, FALLOC_FL_INSERT_RANGE, file->origin, (off_t)count) == 0 &&
           check(file, lseek(file->descriptor, (off_t)count, SEEK_CUR) >= 0);
}

bool hfv_output_file_is_stream(const hfv_output_file *file) {
    return file->origin < 0;
}

const char *hfv_output_file_name(const hfv_output_file *file) {
    return file->name.text;
}

static void reveal(hfv_output_file *file) {
    if (!file->hidden) return;
    /* The older file is given up only for bytes that are on the disk. */
    if (file->replacing && !check(file, fdatasync(file->descriptor) == 0 || errno == EINVAL))
        return;
    if (!check(file, file->temporary.text[0] || take_temporary_name(file)) ||
        !check(file, rename(file->temporary.text, file->target.text) == 0))
        return;
    file->temporary.text[0] = '\0';
    file->hidden = false;
}

bool hfv_output_file_flush(hfv_output_file *file, hfv_error *error) {
    if (drain(file) && file->mode == HFV_OUTPUT_LIVE && !abandoned(file)) reveal(file);
    return report(file, error);
}

bool hfv_output_file_commit(hfv_output_file *file, hfv_error *error) {
    if (abandoned(file))
        return hfv_fail(error, "killed before %s was complete%s", file->name.text,
                        file->replacing ? "; the older file is kept" : "");
    if (drain(file)) reveal(file);
    file->abandon = NULL;
    return report(file, error);
}

static void restore_older(const hfv_output_file *file) {
    if (ftruncate(file->descriptor, 0) != 0 || lseek(file->descriptor, 0, SEEK_SET) != 0) return;
    while (sendfile(file->descriptor, file->older, NULL, INT_MAX) > 0) continue;
}

void hfv_output_file_close(hfv_output_file *file) {
    if (!file) return;
    if (file->older >= 0 && !file->hidden && abandoned(file)) restore_older(file);
    if (file->older >= 0) close(file->older);
    if (file->temporary.text[0]) unlink(file->temporary.text);
    if (file->descriptor >= 0) close(file->descriptor);
    free(file);
}
