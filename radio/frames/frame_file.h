/* Files of vocoder frames: .bits text, a frame a line, or packed bytes. A bit is a byte, 0 or 1. */
#ifndef HFV_RADIO_FRAMES_FRAME_FILE_H
#define HFV_RADIO_FRAMES_FRAME_FILE_H

#include "radio/options.h"
#include "radio/source.h"

#define HFV_MAX_FRAME_BITS 256

/* Packed, each frame is padded to whole bytes. Frames of one bit are a plain stream instead: eight
 * to a byte, and as text any number to a line. */
typedef struct {
    size_t frame_bits;
    bool text;
    bool lsb_first; /* Packed only: the first bit is the lowest of its byte. */
    bool unsure; /* Reading packed only: nobody stated the form, so its first bytes are checked. */
} hfv_frame_format;

typedef struct {
    uint8_t bits[HFV_MAX_FRAME_BITS]; /* Zero if lost. */
    bool lost;
    const char *comment; /* The last comment since the frame before, without its '#', or NULL. */
} hfv_file_frame;

typedef struct hfv_frame_reader hfv_frame_reader;

/* `path` may be "-". Gives NULL on failure. */
hfv_frame_reader *hfv_frame_reader_open(const char *path, const hfv_frame_format *format,
                                        const hfv_endpoint_options *options, hfv_error *error);
/* A file with no frame at all fails. A last frame that was cut short is dropped with a warning. */
hfv_read_status hfv_frame_reader_next(hfv_frame_reader *reader, hfv_file_frame *frame,
                                      hfv_error *error);
void hfv_frame_reader_close(hfv_frame_reader *reader); /* Accepts NULL. */

typedef struct hfv_frame_writer hfv_frame_writer;

/* `live` is as for a sink. Gives NULL on failure. */
hfv_frame_writer *hfv_frame_writer_open(const char *path, const hfv_frame_format *format,
                                        const hfv_endpoint_options *options, bool live,
                                        hfv_error *error);
/* After a failure these give false, and hfv_frame_writer_finish() says why. */
bool hfv_frame_writer_put(hfv_frame_writer *writer, const uint8_t *bits, size_t bit_count);
bool hfv_frame_writer_put_lost(hfv_frame_writer *writer); /* Packed, it is written as zeros. */
bool hfv_frame_writer_comment(hfv_frame_writer *writer, const char *format, ...)
    __attribute__((format(printf, 2, 3))); /* Text only; kept to one line. */
bool hfv_frame_writer_finish(hfv_frame_writer *writer, hfv_error *error);
void hfv_frame_writer_close(hfv_frame_writer *writer); /* Drops an unfinished file. Accepts NULL. */

#endif
