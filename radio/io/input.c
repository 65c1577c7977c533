#include "radio/io/input.h"

#include "dsp/maths.h"
#include "radio/io/utc.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { READ_BYTES = 1 << 17, POLL_MS = 50 };

/* Without O_NONBLOCK, opening a FIFO would wait for its writer beyond the reach of `stop`. */
static int open_descriptor(const char *path, struct stat *status) {
    const int descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                                  : open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) return -1;
    const int cause = fstat(descriptor, status) != 0 ? errno
                      : S_ISDIR(status->st_mode)     ? EISDIR
                                                     : 0;
    if (cause == 0) return descriptor;
    close(descriptor);
    errno = cause;
    return -1;
}

hfv_input *hfv_input_open(const char *path, const hfv_endpoint_options *options, hfv_error *error) {
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    struct stat status;
    const int descriptor = open_descriptor(path, &status);
    hfv_input *input = descriptor < 0 ? NULL : malloc(sizeof *input + HFV_INPUT_WINDOW);
    if (!input) {
        hfv_fail(error, "%s: %s", name, strerror(errno));
        if (descriptor >= 0) close(descriptor);
        return NULL;
    }
    *input = (hfv_input){.name = name, .descriptor = descriptor};
    input->bytes = input->window;
    if (options)
        input->options = *options;
    else
        hfv_endpoint_options_init(&input->options);
    const off_t origin = S_ISREG(status.st_mode) ? lseek(descriptor, 0, SEEK_CUR) : -1;
    if (origin >= 0 && origin <= status.st_size) {
        input->regular = true;
        input->origin = (uint64_t)origin;
        input->size = (uint64_t)(status.st_size - origin);
    }
    return input;
}

void hfv_input_close(hfv_input *input) {
    if (!input) return;
    close(input->descriptor);
    free(input);
}

static size_t consumed(const hfv_input *input) {
    return (size_t)(input->bytes - input->window);
}

static bool wait_until_readable(hfv_input *input) {
    struct pollfd watch = {.fd = input->descriptor, .events = POLLIN};
    if (poll(&watch, 1, 0) > 0) return true;
    const double before_s = hfv_steady_seconds();
    const bool readable = poll(&watch, 1, POLL_MS) > 0;
    input->waited_s += hfv_steady_seconds() - before_s;
    return readable;
}

static void read_more(hfv_input *input) {
    const size_t filled = consumed(input) + input->available;
    const size_t room = hfv_min_size(HFV_INPUT_WINDOW - filled, READ_BYTES);
    const off_t offset = (off_t)(input->origin + input->position + input->available);
    const ssize_t got = input->regular
                            ? pread(input->descriptor, input->window + filled, room, offset)
                            : read(input->descriptor, input->window + filled, room);
    if (got > 0) {
        input->available += (size_t)got;
    } else if (got == 0) {
        input->status = HFV_READ_END;
    } else if (errno != EINTR && errno != EAGAIN) {
        input->status = HFV_READ_FAILED;
        input->error_number = errno;
    }
}

bool hfv_input_await(hfv_input *input, size_t count, int patience_ms) {
    if (count > HFV_INPUT_WINDOW) return false;
    if (count > input->available && consumed(input) + count > HFV_INPUT_WINDOW) {
        memmove(input->window, input->bytes, input->available);
        input->bytes = input->window;
    }
    int quiet_ms = 0;
    while (input->available < count && input->status == HFV_READ_OK) {
        if (hfv_endpoint_stopped(&input->options))
            input->status = HFV_READ_STOPPED;
        else if (input->regular || wait_until_readable(input))
            read_more(input);
        else if (patience_ms >= 0 && (quiet_ms += POLL_MS) >= patience_ms)
            break;
    }
    return input->available >= count;
}

bool hfv_input_need(hfv_input *input, size_t count) {
    return hfv_input_await(input, count, -1);
}

bool hfv_input_seek(hfv_input *input, uint64_t position) {
    const uint64_t first = input->position - consumed(input);
    const uint64_t end = input->position + input->available;
    if (position >= first && position <= end) {
        input->bytes = input->window + (position - first);
        input->available = (size_t)(end - position);
    } else if (input->regular && position <= INT64_MAX / 2) {
        input->bytes = input->window;
        input->available = 0;
        if (input->status == HFV_READ_END) input->status = HFV_READ_OK;
    } else {
        return false;
    }
    input->position = position;
    return true;
}

bool hfv_input_skip(hfv_input *input, uint64_t count) {
    if (input->regular && count > input->available) {
        const uint64_t left = input->size > input->position ? input->size - input->position : 0;
        hfv_input_seek(input, input->position + (count < left ? count : left));
        return count <= left;
    }
    while (count > 0 && hfv_input_need(input, 1)) {
        const uint64_t step = count < input->available ? count : input->available;
        hfv_input_seek(input, input->position + step);
        count -= step;
    }
    return count == 0;
}

size_t hfv_input_read(hfv_input *input, void *bytes, size_t count) {
    size_t done = 0;
    while (done < count && hfv_input_need(input, 1)) {
        const size_t step = hfv_min_size(count - done, input->available);
        memcpy((uint8_t *)bytes + done, input->bytes, step);
        hfv_input_skip(input, step);
        done += step;
    }
    return done;
}

bool hfv_input_has(const hfv_input *input, size_t offset, const char *text) {
    const size_t length = strlen(text);
    return offset + length <= input->available && memcmp(input->bytes + offset, text, length) == 0;
}

hfv_read_status hfv_input_outcome(const hfv_input *input, hfv_error *error) {
    if (input->status == HFV_READ_FAILED)
        hfv_fail(error, "%s: %s", input->name, strerror(input->error_number));
    if (input->status == HFV_READ_STOPPED) hfv_fail(error, "%s: interrupted", input->name);
    return input->status == HFV_READ_OK ? HFV_READ_END : input->status;
}
