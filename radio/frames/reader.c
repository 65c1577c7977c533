#include "radio/frames/frame_file.h"

#include "radio/io/text_reader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct hfv_frame_reader {
    hfv_frame_format format;
    hfv_text_reader text;
    hfv_input *input;
    const char *rest;    /* Text: what is left of the line. */
    unsigned bits_taken; /* Packed single bits: how many of the current byte. */
    bool any_frame;
    char comment[256];
};

/* Spreadsheets and people put these between and around the digits. */
static const char separators[] = " \t,;\"";

hfv_frame_reader *hfv_frame_reader_open(const char *path, const hfv_frame_format *format,
                                        const hfv_endpoint_options *options, hfv_error *error) {
    hfv_frame_reader *reader = calloc(1, sizeof *reader);
    if (!reader) {
        hfv_fail(error, "%s: out of memory", path);
        return NULL;
    }
    reader->format = *format;
    reader->rest = "";
    if (!format->text)
        reader->input = hfv_input_open(path, options, error);
    else if (hfv_text_reader_open(&reader->text, path, options, error))
        reader->input = reader->text.input;
    if (reader->input) return reader;
    free(reader);
    return NULL;
}

void hfv_frame_reader_close(hfv_frame_reader *reader) {
    if (!reader) return;
    hfv_input_close(reader->input);
    free(reader);
}

static hfv_read_status drop_cut_frame(const hfv_frame_reader *reader) {
    if (reader->any_frame)
        hfv_endpoint_warn(&reader->input->options,
                          "%s is cut short: its last frame is incomplete, and was left out",
                          reader->input->name);
    return HFV_READ_END;
}

/* As encode and rx write them: a comment on the mode, or a line of digits. */
static bool begins_as_text(const hfv_input *input) {
    size_t digits = 0;
    while (digits < input->available &&
           (input->bytes[digits] == '0' || input->bytes[digits] == '1'))
        digits++;
    return hfv_input_has(input, 0, "# mode ") ||
           (digits >= HFV_FRAME_BITS &&
            (hfv_input_has(input, digits, "\n") || hfv_input_has(input, digits, "\r")));
}

/* Any bytes decode, so another kind of file would only come out as loud noise. */
static bool may_be_packed(const hfv_input *input, hfv_error *error) {
    if (hfv_input_has(input, 0, "RIFF") && hfv_input_has(input, 8, "WAVE"))
        return hfv_fail(error,
                        "%s is a WAV file, not a codec's frames; encode makes those, and "
                        "--in-format packed reads it anyway",
                        input->name);
    if (begins_as_text(input))
        return hfv_fail(error, "%s holds frames as text: give --in-format bits", input->name);
    return true;
}

static hfv_read_status next_packed(hfv_frame_reader *reader, hfv_file_frame *frame,
                                   hfv_error *error) {
    hfv_input *input = reader->input;
    const size_t bits = reader->format.frame_bits, bytes = (bits + 7) / 8;
    if (!hfv_input_need(input, bytes)) {
        const hfv_read_status status = hfv_input_outcome(input, error);
        return status == HFV_READ_END && input->available > 0 ? drop_cut_frame(reader) : status;
    }
    if (reader->format.unsure && !reader->any_frame && !may_be_packed(input, error))
        return HFV_READ_FAILED;
    for (size_t i = 0; i < bits; i++) {
        const size_t place = (reader->bits_taken + i) % 8;
        frame->bits[i] = input->bytes[i / 8] >> (reader->format.lsb_first ? place : 7 - place) & 1;
    }
    if (bits == 1) reader->bits_taken = (reader->bits_taken + 1) % 8;
    if (reader->bits_taken == 0) hfv_input_skip(input, bytes);
    return HFV_READ_OK;
}

static bool at_digit(hfv_frame_reader *reader) {
    reader->rest += strspn(reader->rest, separators);
    return *reader->rest != '\0' && *reader->rest != '#';
}

static hfv_read_status find_digits(hfv_frame_reader *reader, hfv_file_frame *frame,
                                   hfv_error *error) {
    while (!at_digit(reader)) {
        const hfv_read_status status = hfv_text_reader_next(&reader->text, error);
        if (status != HFV_READ_OK) return status;
        reader->rest = reader->text.line;
        if (*reader->rest != '#') continue;
        const char *words = reader->rest + strspn(reader->rest, "# \t");
        snprintf(reader->comment, sizeof reader->comment, "%s", words);
        frame->comment = reader->comment;
    }
    return HFV_READ_OK;
}

static hfv_read_status next_text(hfv_frame_reader *reader, hfv_file_frame *frame,
                                 hfv_error *error) {
    const hfv_read_status status = find_digits(reader, frame, error);
    if (status != HFV_READ_OK) return status;
    const size_t bits = reader->format.frame_bits;
    size_t count = 0, unknown = 0;
    for (; at_digit(reader) && (bits > 1 || count == 0); reader->rest++, count++) {
        const char digit = *reader->rest;
        if (!strchr("01xX", digit)) {
            hfv_text_reader_fail(&reader->text, error,
                                 "column %td is not 0, 1 or x (a comment starts with #)",
                                 reader->rest - reader->text.line + 1);
            return HFV_READ_FAILED;
        }
        unknown += digit == 'x' || digit == 'X';
        if (count < bits) frame->bits[count] = digit == '1';
    }
    if (count < bits && !reader->text.line_ended && reader->any_frame)
        return drop_cut_frame(reader);
    frame->lost = unknown > 0;
    if (count != bits)
        hfv_text_reader_fail(&reader->text, error, "it has %zu bits, but a frame has %zu", count,
                             bits);
    else if (frame->lost && unknown < bits)
        hfv_text_reader_fail(&reader->text, error, "it mixes x with bits; a lost frame is all x");
    else
        return HFV_READ_OK;
    return HFV_READ_FAILED;
}

hfv_read_status hfv_frame_reader_next(hfv_frame_reader *reader, hfv_file_frame *frame,
                                      hfv_error *error) {
    frame->lost = false;
    frame->comment = NULL;
    const hfv_read_status status =
        reader->format.text ? next_text(reader, frame, error) : next_packed(reader, frame, error);
    if (status == HFV_READ_OK) reader->any_frame = true;
    if (status != HFV_READ_END || reader->any_frame) return status;
    const bool empty = reader->input->position + reader->input->available == 0;
    hfv_fail(error, empty ? "%s is empty" : "%s holds no whole frame", reader->input->name);
    return HFV_READ_FAILED;
}
