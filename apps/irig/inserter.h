/* Puts a stream of CVSD bits into minor frames, new or existing, and writes them out. */
#ifndef HFV_APPS_IRIG_INSERTER_H
#define HFV_APPS_IRIG_INSERTER_H

#include "apps/irig/frame_reader.h"

/* Eight new frames are made at a time, since they fill whole bytes whatever their length. */
enum { HFV_IRIG_BATCH_FRAMES = 8 };

/* Set the first four, and zero the rest. */
typedef struct {
    const hfv_irig_format *format;
    hfv_output_file *out;
    hfv_irig_reader *existing; /* Its `copy` must be `out`. NULL makes new frames. */
    uint64_t fill;             /* For the other words of new frames. */

    bool stopped;          /* No more can go in: the existing frames ran out, or a write failed. */
    uint64_t frames;       /* Whose bits have been taken. */
    hfv_irig_frame target; /* The existing frame last read. */
    bool last_bit;
    size_t cvsd_count;
    uint8_t cvsd[HFV_IRIG_MAX_FRAME_BITS];
    uint8_t batch[HFV_IRIG_BATCH_FRAMES * HFV_IRIG_MAX_FRAME_WORDS * 2];
} hfv_irig_inserter;

/* An hfv_bits_fn, whose `user` is the inserter. */
void hfv_irig_inserter_push(void *user, const uint8_t *bits, size_t count);
/* Fills the last frame, or all that remain of the existing ones, with CVSD's silence. */
void hfv_irig_inserter_finish(hfv_irig_inserter *inserter);

#endif
