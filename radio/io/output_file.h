/* An output that takes its name only when it is complete, and never replaces an input.
 * "-", devices and FIFOs are written directly. The program must ignore SIGPIPE. */
#ifndef HFV_RADIO_IO_OUTPUT_FILE_H
#define HFV_RADIO_IO_OUTPUT_FILE_H

#include "radio/error.h"
#include "radio/io/path.h"
#include "radio/options.h"

#include <stdint.h>

typedef struct hfv_output_file hfv_output_file;

typedef enum {
    HFV_OUTPUT_WHOLE, /* Appears when committed. */
    HFV_OUTPUT_LIVE,  /* Appears at the first flush, and stays unless it is abandoned. */
    HFV_OUTPUT_APPEND /* Lines of text, added whole to any older file at each flush. */
} hfv_output_mode;

/* Call first of all. A file would otherwise be given the number of a standard descriptor that is
 * closed, and with it all that is printed. Each such one becomes /dev/null. */
void hfv_output_guard_standard_descriptors(void);
/* Whether standard output was one of them, so that "-" cannot be an output. */
bool hfv_output_stdout_was_closed(void);

/* Fails if `path` is one of the options' `inputs`, under any name. */
bool hfv_output_spares_inputs(const char *path, const hfv_endpoint_options *options,
                              hfv_error *error);
/* Where writing to `path` would put the file. False, with errno set, for a loop of links. */
bool hfv_output_follow_links(hfv_path *target, const char *path);
/* Whether two outputs would end up as the same file, which need not exist yet. */
bool hfv_output_paths_collide(const char *first, const char *second);
/* Whether `path` is standard output, by "-" or by another name. */
bool hfv_output_is_stdout(const char *path);

/* Uses the options' `inputs`, `stop` and `abandon`; they may be NULL. Gives NULL on failure. */
hfv_output_file *hfv_output_file_open(const char *path, const hfv_endpoint_options *options,
                                      hfv_output_mode mode, hfv_error *error);

/* These buffer. After a failure they do nothing and give false; flush and commit say why. */
bool hfv_output_file_write(hfv_output_file *file, const void *bytes, size_t count);
bool hfv_output_file_printf(hfv_output_file *file, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Replaces bytes written earlier. Only for a file that is not a stream. */
bool hfv_output_file_patch(hfv_output_file *file, uint64_t offset, const void *bytes, size_t count);
/* Puts `count` zeros, a whole number of disk blocks, before all that was written, without copying
 * it. False, with the file as it was, where the file system cannot. */
bool hfv_output_file_prepend(hfv_output_file *file, size_t count);

bool hfv_output_file_is_stream(const hfv_output_file *file);
const char *hfv_output_file_name(const hfv_output_file *file); /* For messages. */

bool hfv_output_file_flush(hfv_output_file *file, hfv_error *error);
/* Puts the file in place of any older one. Fails for a file that is abandoned, but not for a pipe.
 */
bool hfv_output_file_commit(hfv_output_file *file, hfv_error *error);
/* Leaves no trace of a file that has not appeared, and gives an abandoned one the older file's
 * content back. Accepts NULL. */
void hfv_output_file_close(hfv_output_file *file);

#endif
