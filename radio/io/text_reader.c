#include "radio/io/text_reader.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { END_OF_TEXT = -1, DOS_END_OF_FILE = 0x1a };

static const char byte_order_mark[] = "\xef\xbb\xbf";

bool hfv_text_reader_open(hfv_text_reader *reader, const char *path,
                          const hfv_endpoint_options *options, hfv_error *error) {
    *reader = (hfv_text_reader){.input = hfv_input_open(path, options, error)};
    if (!reader->input) return false;
    hfv_input_need(reader->input, 2);
    if (hfv_input_has(reader->input, 0, "\xff\xfe")) reader->encoding = HFV_TEXT_UTF16_LE;
    if (hfv_input_has(reader->input, 0, "\xfe\xff")) reader->encoding = HFV_TEXT_UTF16_BE;
    return true;
}

void hfv_text_reader_close(hfv_text_reader *reader) {
    hfv_input_close(reader->input);
    reader->input = NULL;
}

bool hfv_text_reader_fail(const hfv_text_reader *reader, hfv_error *error, const char *format,
                          ...) {
    char cause[sizeof error->text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return hfv_fail(error, "%s, line %lu: %s", reader->input->name, reader->number, cause);
}

/* A byte of UTF-8, or a unit of UTF-16. */
static int next_unit(hfv_text_reader *reader) {
    const size_t size = reader->encoding == HFV_TEXT_UTF8 ? 1 : 2;
    if (!hfv_input_need(reader->input, size)) return END_OF_TEXT;
    const uint8_t *bytes = reader->input->bytes;
    const int unit = size == 1                               ? bytes[0]
                     : reader->encoding == HFV_TEXT_UTF16_LE ? bytes[0] | bytes[1] << 8
                                                             : bytes[0] << 8 | bytes[1];
    hfv_input_skip(reader->input, size);
    return unit;
}

/* Writes the character that begins with `unit` as UTF-8, and gives its length. */
static size_t encode(hfv_text_reader *reader, int unit, char out[4]) {
    uint32_t code = (uint32_t)unit;
    if (reader->encoding == HFV_TEXT_UTF8 || code < 0x80) {
        out[0] = (char)code;
        return 1;
    }
    if ((code & 0xfc00) == 0xd800)
        code = 0x10000 + ((code & 0x3ff) << 10 | ((uint32_t)next_unit(reader) & 0x3ff));
    const size_t length = code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6) out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(0xff00 >> length | code);
    return length;
}

/* Editors leave no-break spaces, and joining files leaves byte-order marks inside. */
static size_t tidy_ending(char *line, size_t length) {
    if (length >= 3 && memcmp(line + length - 3, byte_order_mark, 3) == 0) return length - 3;
    if (length >= 2 && memcmp(line + length - 2, "\xc2\xa0", 2) == 0) line[--length - 1] = ' ';
    return length == 1 && (line[0] == ' ' || line[0] == '\t') ? 0 : length;
}

static hfv_read_status read_line(hfv_text_reader *reader, hfv_error *error) {
    int unit = next_unit(reader);
    if (reader->after_return && unit == '\n') unit = next_unit(reader);
    if (unit == END_OF_TEXT) return hfv_input_outcome(reader->input, error);
    reader->number++;
    size_t length = 0;
    for (; unit != END_OF_TEXT && unit != '\n' && unit != '\r'; unit = next_unit(reader)) {
        if (unit == DOS_END_OF_FILE || unit == '\f') continue;
        char character[4];
        const size_t size = encode(reader, unit, character);
        const bool is_text = unit >= ' ' || unit == '\t';
        if (!is_text || length + size > HFV_MAX_LINE_BYTES) {
            hfv_text_reader_fail(reader, error,
                                 is_text ? "the line is too long" : "this is not text");
            return HFV_READ_FAILED;
        }
        memcpy(reader->line + length, character, size);
        length = tidy_ending(reader->line, length + size);
    }
    reader->line_ended = unit != END_OF_TEXT;
    reader->after_return = unit == '\r';
    while (length > 0 && strchr(" \t", reader->line[length - 1])) length--;
    reader->line[length] = '\0';
    const bool broke_off = unit == END_OF_TEXT && reader->input->status != HFV_READ_END;
    return broke_off ? hfv_input_outcome(reader->input, error) : HFV_READ_OK;
}

hfv_read_status hfv_text_reader_next(hfv_text_reader *reader, hfv_error *error) {
    hfv_read_status status;
    do status = read_line(reader, error);
    while (status == HFV_READ_OK && reader->line[0] == '\0');
    return status;
}
