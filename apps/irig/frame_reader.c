#include "apps/irig/frame_reader.h"

#include "apps/report/messages.h"
#include "dsp/maths.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Room for the look-ahead with the longest frames of the shortest words, each in two bytes. */
enum { WINDOW_BYTES = (HFV_IRIG_LOOK_AHEAD_FRAMES + 1) * HFV_IRIG_MAX_FRAME_WORDS * 2 };

hfv_irig_reader *hfv_irig_reader_open(const char *path, const hfv_irig_stream *stream,
                                      const hfv_endpoint_options *options, hfv_report *report,
                                      hfv_error *error) {
    hfv_input *input = hfv_input_open(path, options, error);
    if (!input) return NULL;
    hfv_input_need(input, HFV_IRIG_CHAPTER_10_HEADER_BYTES);
    hfv_irig_reader *reader = NULL;
    if (hfv_irig_is_chapter_10(input->bytes, input->available))
        hfv_fail(error,
                 "%s: this is an IRIG 106 Chapter 10 recorder file, which hfvoice does not read; "
                 "export its PCM channel as raw minor frames",
                 input->name);
    else if (!(reader = calloc(1, sizeof *reader + WINDOW_BYTES)))
        hfv_fail(error, "out of memory");
    if (!reader) {
        hfv_input_close(input);
        return NULL;
    }
    reader->input = input;
    reader->stream = stream;
    reader->sync.format = &stream->format;
    reader->report = report;
    return reader;
}

/* Tries the window in each layout and polarity, and with frames of any length. */
static void find_advice(hfv_irig_reader *reader) {
    const hfv_irig_format *given = reader->sync.format;
    hfv_irig_format trial = *given;
    const int layouts = given->word_bits > HFV_IRIG_CONTAINER_BITS ? 1 : HFV_IRIG_16_BE + 1;
    for (int i = 0; i < 2 * layouts; i++) {
        trial.layout = (hfv_irig_layout)(((int)given->layout + i / 2) % layouts);
        trial.inverted = given->inverted != i % 2;
        const size_t spacing =
            hfv_irig_sync_spacing(&trial, reader->window, hfv_irig_bits_in(&trial, reader->held));
        if (i == 0) reader->spacing_bits = spacing;
        if (!spacing) continue;
        snprintf(reader->advice, sizeof reader->advice,
                 "; the pattern does come every %zu bits with --layout %s and %s --invert", spacing,
                 hfv_irig_layout_names[trial.layout], trial.inverted ? "with" : "without");
        return;
    }
}

static void pass_on(hfv_irig_reader *reader, size_t count) {
    if (reader->copy) hfv_output_file_write(reader->copy, reader->window, count);
    reader->held -= count;
    memmove(reader->window, reader->window + count, reader->held);
}

/* False if the input has ended. */
static bool refill(hfv_irig_reader *reader) {
    hfv_input *input = reader->input;
    pass_on(reader, hfv_irig_sync_release(&reader->sync));
    if (hfv_endpoint_stopped(&input->options) || !hfv_input_need(input, 1)) return false;
    const size_t count = hfv_min_size(input->available, WINDOW_BYTES - reader->held);
    memcpy(reader->window + reader->held, input->bytes, count);
    reader->held += count;
    if (reader->sync.frames == 0 && reader->sync.window_start == 0) find_advice(reader);
    return hfv_input_skip(input, count);
}

static void count_gap(hfv_irig_reader *reader, const hfv_irig_frame *frame) {
    hfv_irig_totals *totals = &reader->totals;
    if (frame->lost_before || frame->slip_bits)
        hfv_irig_report_gap(reader->report, reader->stream, totals->frames, frame);
    totals->frames += frame->lost_before;
    totals->lost += frame->lost_before;
    totals->slips += frame->slip_bits != 0;
}

/* A multiple of the true length finds frames too, but skips some of the audio. */
static void warn_of_shorter_frames(const hfv_irig_reader *reader) {
    const size_t spacing = reader->spacing_bits, given = reader->sync.format->frame_bits;
    if (spacing > 0 && spacing < given && given % spacing == 0)
        hfv_print_warning("%s: the sync pattern comes every %zu bits, not only every %zu: check "
                          "--frame-words",
                          reader->input->name, spacing, given);
}

static void count_frame(hfv_irig_reader *reader, const hfv_irig_frame *frame) {
    if (reader->totals.frames == 0) {
        warn_of_shorter_frames(reader);
        reader->totals.first_bit = reader->sync.window_start + frame->position -
                                   frame->lost_before * reader->sync.format->frame_bits;
    }
    count_gap(reader, frame);
    reader->totals.frames++;
}

static void end_stream(hfv_irig_reader *reader) {
    const size_t bit_count = hfv_irig_bits_in(reader->sync.format, reader->held);
    reader->lost_at_end = hfv_irig_sync_lost_at_end(&reader->sync, bit_count);
    count_gap(reader, &(hfv_irig_frame){.lost_before = reader->lost_at_end});
    pass_on(reader, reader->held);
}

bool hfv_irig_reader_next(hfv_irig_reader *reader, hfv_irig_frame *frame) {
    hfv_irig_sync *sync = &reader->sync;
    while (!hfv_irig_sync_next(sync, reader->window, hfv_irig_bits_in(sync->format, reader->held),
                               reader->ended, frame)) {
        if (reader->ended) {
            end_stream(reader);
            return false;
        }
        reader->ended = !refill(reader);
    }
    count_frame(reader, frame);
    return true;
}

hfv_exit_status hfv_irig_reader_outcome(const hfv_irig_reader *reader, hfv_error *error) {
    const hfv_input *input = reader->input;
    if (input->status == HFV_READ_FAILED) {
        hfv_input_outcome(input, error);
        return HFV_EXIT_FAILED;
    }
    if (reader->sync.frames > 0) return HFV_EXIT_DONE;
    if (input->position == 0) {
        hfv_fail(error, "%s: it is empty", input->name);
        return HFV_EXIT_FAILED;
    }
    const hfv_irig_format *format = reader->sync.format;
    hfv_fail(error, "%s: no frame sync: found no frames of %u bits that start with %0*" PRIX64 "%s",
             input->name, format->frame_bits, (int)(format->sync_bits + 3) / 4, format->sync,
             reader->advice);
    return HFV_EXIT_NO_SIGNAL;
}

void hfv_irig_reader_close(hfv_irig_reader *reader) {
    if (reader) hfv_input_close(reader->input);
    free(reader);
}
