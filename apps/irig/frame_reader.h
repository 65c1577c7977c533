/* Reads the minor frames of a PCM file or pipe, and reports those that are lost. */
#ifndef HFV_APPS_IRIG_FRAME_READER_H
#define HFV_APPS_IRIG_FRAME_READER_H

#include "apps/exit_status.h"
#include "apps/irig/events.h"
#include "radio/io/input.h"
#include "vocoder/irig/sync.h"

typedef struct {
    hfv_input *input;
    const hfv_irig_stream *stream;
    hfv_irig_sync sync;
    hfv_report *report;
    hfv_output_file *copy; /* If the caller sets it, it gets every byte that leaves the window. */
    hfv_irig_totals totals;
    bool ended;
    uint64_t lost_at_end; /* Frames after the last one found. Set once there are no more. */
    size_t spacing_bits;  /* How often the pattern comes at the start, or 0 if it is irregular. */
    char advice[160];     /* A reading of the stream that has frames, if this one has none. */
    size_t held;
    uint8_t window[]; /* The caller may change the frame that it was last given. */
} hfv_irig_reader;

/* Refuses a Chapter 10 file. Keeps `stream` and `report`. NULL on failure. */
hfv_irig_reader *hfv_irig_reader_open(const char *path, const hfv_irig_stream *stream,
                                      const hfv_endpoint_options *options, hfv_report *report,
                                      hfv_error *error);
/* False once there are no more, after which it is not to be called again. */
bool hfv_irig_reader_next(hfv_irig_reader *reader, hfv_irig_frame *frame);
/* Once there are no more: done if the input was read and held frames, and otherwise why not. */
hfv_exit_status hfv_irig_reader_outcome(const hfv_irig_reader *reader, hfv_error *error);
void hfv_irig_reader_close(hfv_irig_reader *reader); /* Accepts NULL. */

#endif
