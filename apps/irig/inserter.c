#include "apps/irig/inserter.h"

#include <string.h>

static bool write_batch(hfv_irig_inserter *inserter, size_t frames) {
    const size_t count =
        hfv_irig_bytes_for(inserter->format, frames * inserter->format->frame_bits);
    const bool written = hfv_output_file_write(inserter->out, inserter->batch, count);
    memset(inserter->batch, 0, count);
    return written;
}

static bool place_in_new_frame(hfv_irig_inserter *inserter) {
    const size_t index = inserter->frames % HFV_IRIG_BATCH_FRAMES;
    const size_t position = index * inserter->format->frame_bits;
    hfv_irig_make_frame(inserter->format, inserter->batch, position, inserter->fill);
    hfv_irig_insert(inserter->format, inserter->batch, position, inserter->cvsd);
    return index + 1 < HFV_IRIG_BATCH_FRAMES || write_batch(inserter, HFV_IRIG_BATCH_FRAMES);
}

/* The bits whose turn falls on a lost frame are dropped, so that the rest keep their time. */
static bool place_in_existing_frame(hfv_irig_inserter *inserter) {
    hfv_irig_reader *reader = inserter->existing;
    const bool caught_up = inserter->frames == reader->totals.frames;
    if (caught_up && !hfv_irig_reader_next(reader, &inserter->target)) return false;
    if (inserter->frames + 1 == reader->totals.frames)
        hfv_irig_insert(inserter->format, reader->window, inserter->target.position,
                        inserter->cvsd);
    return true;
}

static void push_bit(hfv_irig_inserter *inserter, bool bit) {
    inserter->cvsd[inserter->cvsd_count++] = bit;
    inserter->last_bit = bit;
    if (inserter->cvsd_count < hfv_irig_cvsd_bits(inserter->format)) return;
    inserter->cvsd_count = 0;
    inserter->stopped =
        !(inserter->existing ? place_in_existing_frame(inserter) : place_in_new_frame(inserter));
    inserter->frames += !inserter->stopped;
}

void hfv_irig_inserter_push(void *user, const uint8_t *bits, size_t count) {
    hfv_irig_inserter *inserter = user;
    for (size_t i = 0; i < count && !inserter->stopped; i++) push_bit(inserter, bits[i]);
}

void hfv_irig_inserter_finish(hfv_irig_inserter *inserter) {
    while (!inserter->stopped && (inserter->existing || inserter->cvsd_count > 0))
        push_bit(inserter, !inserter->last_bit);
    if (!inserter->existing) write_batch(inserter, inserter->frames % HFV_IRIG_BATCH_FRAMES);
}
