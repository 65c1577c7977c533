/* Lines of text as people save them: with any line ending, a byte-order mark, or in UTF-16. */
#ifndef HFV_RADIO_IO_TEXT_READER_H
#define HFV_RADIO_IO_TEXT_READER_H

#include "radio/io/input.h"

#define HFV_MAX_LINE_BYTES 4096

typedef enum { HFV_TEXT_UTF8, HFV_TEXT_UTF16_LE, HFV_TEXT_UTF16_BE } hfv_text_encoding;

typedef struct {
    hfv_input *input;
    hfv_text_encoding encoding;
    bool line_ended, after_return;     /* The line last given had an ending; it was a CR. */
    unsigned long number;              /* Of the line last given, from 1. */
    char line[HFV_MAX_LINE_BYTES + 1]; /* UTF-8, with no space at either end. */
} hfv_text_reader;

/* `path` may be "-", and `options` NULL. On success, close it when done. */
bool hfv_text_reader_open(hfv_text_reader *reader, const char *path,
                          const hfv_endpoint_options *options, hfv_error *error);
/* Moves to the next line that is not blank. Fails on a line too long, or one that is not text. */
hfv_read_status hfv_text_reader_next(hfv_text_reader *reader, hfv_error *error);
/* Fails with "NAME, line N: " before the message. */
bool hfv_text_reader_fail(const hfv_text_reader *reader, hfv_error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void hfv_text_reader_close(hfv_text_reader *reader);

#endif
