/* Bytes from a file or a pipe, with room to look ahead, so that no parser needs to seek. */
#ifndef HFV_RADIO_IO_INPUT_H
#define HFV_RADIO_IO_INPUT_H

#include "radio/source.h"

#define HFV_INPUT_WINDOW ((size_t)1 << 20) /* How far one can look ahead. */

typedef struct {
    const char *name; /* For messages. */
    hfv_endpoint_options options;
    int descriptor;
    bool regular;         /* A file, so it has a size and can be read again. */
    uint64_t origin;      /* Regular only: where in the file the input begins. */
    uint64_t size;        /* Regular only: from the origin. */
    uint64_t position;    /* Of `bytes[0]`, from the origin. */
    const uint8_t *bytes; /* What has been read and not yet consumed. */
    size_t available;
    hfv_read_status status; /* Why no more will come, or OK. */
    int error_number;
    double waited_s; /* How long a pipe has kept its reader waiting, in all. */
    uint8_t window[];
} hfv_input;

/* `path` may be "-", and must outlive the input. Gives NULL on failure. */
hfv_input *hfv_input_open(const char *path, const hfv_endpoint_options *options, hfv_error *error);
void hfv_input_close(hfv_input *input); /* Accepts NULL. */

/* Waits until `count` bytes are available. False if they never will be. May move `bytes`. */
bool hfv_input_need(hfv_input *input, size_t count);
/* The same, but gives up when a pipe has been quiet for `patience_ms`. */
bool hfv_input_await(hfv_input *input, size_t count, int patience_ms);
/* Copies and consumes `count` bytes, or as many as there are, and says how many. */
size_t hfv_input_read(hfv_input *input, void *bytes, size_t count);
/* Passes over `count` bytes, available or not. False if there were fewer. */
bool hfv_input_skip(hfv_input *input, uint64_t count);
/* Carries on from `position`. A pipe can only move within what the window still holds. */
bool hfv_input_seek(hfv_input *input, uint64_t position);
/* Whether the available bytes hold `text` at `offset`. */
bool hfv_input_has(const hfv_input *input, size_t offset, const char *text);

/* After too few bytes came: END, STOPPED or FAILED, with the error set for the last two. */
hfv_read_status hfv_input_outcome(const hfv_input *input, hfv_error *error);

#endif
