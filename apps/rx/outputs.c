#include "apps/rx/outputs.h"

#include "apps/report/safe_text.h"
#include "apps/rx/dibits.h"
#include "dsp/maths.h"
#include "radio/formats/content.h"

#include <inttypes.h>
#include <stdlib.h>

static const char soft_heading[] =
    "# hfvoice soft values, format 1\n"
    "# A line is a 22.5 ms frame: its number, its 54 bits after the Golay decoders, and the 78\n"
    "# bits of its 39 dibits before them. Each value is ln(P(0) / P(1)): positive for a 0.\n";

/* With no `path` there is nothing to open. */
static bool open_table(hfv_output_file **file, const char *path, const char *heading, bool live,
                       const hfv_endpoint_options *options, hfv_error *error) {
    if (!path) return true;
    *file = hfv_output_file_open(path, options, live ? HFV_OUTPUT_LIVE : HFV_OUTPUT_WHOLE, error);
    if (!*file || !hfv_content_check_name(path, HFV_CONTENT_TEXT, error)) return false;
    hfv_output_file_printf(*file, "%s", heading);
    return true;
}

bool hfv_rx_outputs_open(hfv_rx_outputs *outputs, const hfv_rx_output_paths *paths,
                         const hfv_endpoint_options *options, hfv_error *error) {
    *outputs = (hfv_rx_outputs){.live = paths->live};
    if (paths->speech &&
        !hfv_rx_speech_output_open(&outputs->speech, paths->speech, paths->live, options, error))
        return false;
    if (paths->frames) {
        const hfv_frame_format format = {.frame_bits = HFV_FRAME_BITS, .text = true};
        outputs->frames =
            hfv_frame_writer_open(paths->frames, &format, options, paths->live, error);
        if (!outputs->frames ||
            !hfv_content_check_name(paths->frames, HFV_CONTENT_FRAME_TEXT, error))
            return false;
    }
    return open_table(&outputs->soft, paths->soft, soft_heading, paths->live, options, error) &&
           open_table(&outputs->dibits, paths->dibits, hfv_dibits_heading, paths->live, options,
                      error);
}

static bool begin_frames(hfv_frame_writer *frames, const hfv_heard *heard) {
    const char *mode = hfv_mode_name(heard->signal.mode);
    char *file = hfv_text_for_terminal(heard->file);
    const bool written =
        hfv_frame_writer_comment(frames, "mode %s, transmission %u of %s", mode ? mode : "unknown",
                                 heard->signal.id, file ? file : "");
    free(file);
    return written;
}

static bool begin_table(hfv_output_file *table, const hfv_heard *heard) {
    char *file = hfv_text_for_terminal(heard->file);
    const bool written = hfv_output_file_printf(table, "# transmission %u of %s\n",
                                                heard->signal.id, file ? file : "");
    free(file);
    return written;
}

static bool write_frame(hfv_frame_writer *frames, const hfv_rx_frame *frame) {
    return frame->lost ? hfv_frame_writer_put_lost(frames)
                       : hfv_frame_writer_put(frames, frame->bits, HFV_FRAME_BITS);
}

static bool end_line(const hfv_rx_outputs *outputs, hfv_output_file *table, const char *text) {
    hfv_error told_at_finish;
    return hfv_output_file_printf(table, "%s", text) &&
           (!outputs->live || hfv_output_file_flush(table, &told_at_finish));
}

static bool write_soft(const hfv_rx_outputs *outputs, const hfv_soft_record *frame) {
    hfv_output_file *soft = outputs->soft;
    hfv_output_file_printf(soft, "%" PRIu64, frame->number);
    for (size_t i = 0; i < HFV_COUNT(frame->log_ratios); i++)
        hfv_output_file_printf(soft, " %.4g", frame->log_ratios[i]);
    for (size_t i = 0; i < HFV_COUNT(frame->dibit_log_ratios); i++)
        hfv_output_file_printf(soft, " %.4g", frame->dibit_log_ratios[i]);
    return end_line(outputs, soft, "\n");
}

static bool write_record(hfv_rx_outputs *outputs, const hfv_record *record) {
    switch (record->kind) {
    case HFV_RECORD_FRAMES_BEGIN:
        return !outputs->frames || begin_frames(outputs->frames, &record->transmission.heard);
    case HFV_RECORD_FRAME: return !outputs->frames || write_frame(outputs->frames, &record->frame);
    case HFV_RECORD_SOFT_BEGIN:
        return !outputs->soft || begin_table(outputs->soft, &record->transmission.heard);
    case HFV_RECORD_SOFT: return !outputs->soft || write_soft(outputs, &record->soft);
    case HFV_RECORD_DIBITS_BEGIN:
        return !outputs->dibits || begin_table(outputs->dibits, &record->transmission.heard);
    case HFV_RECORD_DIBITS:
        return !outputs->dibits || end_line(outputs, outputs->dibits, record->text);
    case HFV_RECORD_SPEECH:
        return !outputs->speech.sink ||
               hfv_rx_speech_output_write(&outputs->speech, record->speech.samples,
                                          record->speech.count, record->speech.rate_hz);
    case HFV_RECORD_SPEECH_END: hfv_rx_speech_output_pause(&outputs->speech); return true;
    default: return true;
    }
}

bool hfv_rx_outputs_write(hfv_rx_outputs *outputs, const hfv_record *record) {
    if (outputs->failed) return false;
    outputs->failed = !write_record(outputs, record);
    outputs->failed_on = record->kind;
    return !outputs->failed;
}

bool hfv_rx_outputs_finish(hfv_rx_outputs *outputs, hfv_error *error) {
    /* The one that failed goes first, so that no other is put in place half done. */
    const hfv_record_kind kind = outputs->failed ? outputs->failed_on : HFV_RECORD_SPEECH;
    if (kind == HFV_RECORD_FRAMES_BEGIN || kind == HFV_RECORD_FRAME)
        return hfv_frame_writer_finish(outputs->frames, error);
    if (kind == HFV_RECORD_SOFT_BEGIN || kind == HFV_RECORD_SOFT)
        return hfv_output_file_commit(outputs->soft, error);
    if (kind == HFV_RECORD_DIBITS_BEGIN || kind == HFV_RECORD_DIBITS)
        return hfv_output_file_commit(outputs->dibits, error);
    return (!outputs->speech.sink || hfv_rx_speech_output_finish(&outputs->speech, error)) &&
           (!outputs->frames || hfv_frame_writer_finish(outputs->frames, error)) &&
           (!outputs->soft || hfv_output_file_commit(outputs->soft, error)) &&
           (!outputs->dibits || hfv_output_file_commit(outputs->dibits, error));
}

void hfv_rx_outputs_close(hfv_rx_outputs *outputs) {
    hfv_rx_speech_output_close(&outputs->speech);
    hfv_frame_writer_close(outputs->frames);
    hfv_output_file_close(outputs->soft);
    hfv_output_file_close(outputs->dibits);
    *outputs = (hfv_rx_outputs){0};
}
