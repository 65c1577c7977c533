#include "radio/frames/frame_file.h"

#include "radio/io/output_file.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { STREAM_BITS_PER_LINE = 64 };

struct hfv_frame_writer {
    hfv_frame_format format;
    hfv_output_file *file;
    bool prompt;       /* Someone may be waiting for each frame. */
    size_t group_bits; /* In a line of text, or in a run of bytes that is padded at its end. */
    size_t held;
    char digits[HFV_MAX_FRAME_BITS + 1];
};

hfv_frame_writer *hfv_frame_writer_open(const char *path, const hfv_frame_format *format,
                                        const hfv_endpoint_options *options, bool live,
                                        hfv_error *error) {
    hfv_output_file *file =
        hfv_output_file_open(path, options, live ? HFV_OUTPUT_LIVE : HFV_OUTPUT_WHOLE, error);
    if (!file) return NULL;
    hfv_frame_writer *writer = malloc(sizeof *writer);
    if (!writer) {
        hfv_output_file_close(file);
        hfv_fail(error, "%s: out of memory", path);
        return NULL;
    }
    const size_t stream_bits = format->text ? STREAM_BITS_PER_LINE : 8;
    *writer = (hfv_frame_writer){
        .format = *format,
        .file = file,
        .prompt = live || hfv_output_file_is_stream(file),
        .group_bits = format->frame_bits == 1 ? stream_bits : format->frame_bits,
    };
    return writer;
}

static bool write_held(hfv_frame_writer *writer) {
    const size_t count = writer->held;
    writer->held = 0;
    if (count == 0) return true;
    if (writer->format.text) {
        writer->digits[count] = '\n';
        return hfv_output_file_write(writer->file, writer->digits, count + 1);
    }
    uint8_t bytes[HFV_MAX_FRAME_BITS / 8] = {0};
    for (size_t i = 0; i < count; i++)
        if (writer->digits[i] == '1')
            bytes[i / 8] |= (uint8_t)(writer->format.lsb_first ? 1 << i % 8 : 0x80 >> i % 8);
    return hfv_output_file_write(writer->file, bytes, (count + 7) / 8);
}

/* Without `bits`, they are lost. */
static bool put(hfv_frame_writer *writer, const uint8_t *bits, size_t count) {
    for (size_t i = 0; i < count; i++) {
        writer->digits[writer->held++] = "01x"[bits ? bits[i] != 0 : 2];
        if (writer->held == writer->group_bits && !write_held(writer)) return false;
    }
    hfv_error repeated_at_finish;
    return !writer->prompt || hfv_output_file_flush(writer->file, &repeated_at_finish);
}

bool hfv_frame_writer_put(hfv_frame_writer *writer, const uint8_t *bits, size_t bit_count) {
    return put(writer, bits, bit_count);
}

bool hfv_frame_writer_put_lost(hfv_frame_writer *writer) {
    return put(writer, NULL, writer->format.frame_bits);
}

bool hfv_frame_writer_comment(hfv_frame_writer *writer, const char *format, ...) {
    if (!writer->format.text) return true;
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ') *c = '?';
    return write_held(writer) && hfv_output_file_printf(writer->file, "# %s\n", text);
}

bool hfv_frame_writer_finish(hfv_frame_writer *writer, hfv_error *error) {
    write_held(writer);
    return hfv_output_file_commit(writer->file, error);
}

void hfv_frame_writer_close(hfv_frame_writer *writer) {
    if (!writer) return;
    hfv_output_file_close(writer->file);
    free(writer);
}
