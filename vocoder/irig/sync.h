/* Finds the minor frames of a PCM stream by their sync pattern: at any bit, and again after a slip
 * or a dropout. The caller keeps a window of the stream, and moves it on when asked. */
#ifndef HFV_VOCODER_IRIG_SYNC_H
#define HFV_VOCODER_IRIG_SYNC_H

#include "vocoder/irig/format.h"

/* The most frames beyond `position` that a window may be asked to hold. */
enum { HFV_IRIG_LOOK_AHEAD_FRAMES = 9 };

/* Set `format`, and zero the rest. */
typedef struct {
    const hfv_irig_format *format;
    uint64_t window_start; /* In the stream. */
    size_t position;       /* In the window. Nothing before it will be looked at again. */
    bool locked;           /* A frame starts at `position`. */
    uint64_t frames;       /* Found so far. */
    uint64_t expected;     /* Where in the stream the last of them ends. */
    uint64_t spoilt;       /* Frames since then that began, but slipped. */
    bool pattern_seen;
    uint64_t first_pattern; /* In the stream, once seen. */
} hfv_irig_sync;

typedef struct {
    size_t position;      /* In the window. */
    uint64_t lost_before; /* The frames that would have fitted since the last one found. */
    int64_t slip_bits;    /* What the stream gained there, or lost if negative, beyond those. */
} hfv_irig_frame;

/* Finds the next whole frame among the window's `bit_count` bits. False if it needs more of the
 * stream, or if that has `ended` and holds no more. */
bool hfv_irig_sync_next(hfv_irig_sync *sync, const uint8_t *window, size_t bit_count, bool ended,
                        hfv_irig_frame *frame);

/* Once the stream has ended: the frames that would have fitted after the last one found. */
uint64_t hfv_irig_sync_lost_at_end(const hfv_irig_sync *sync, size_t bit_count);

/* Returns how many bytes the caller is now to drop from the front of the window. */
size_t hfv_irig_sync_release(hfv_irig_sync *sync);

/* The length of the frames in a window, if the pattern keeps coming at one spacing; or 0. */
size_t hfv_irig_sync_spacing(const hfv_irig_format *format, const uint8_t *window,
                             size_t bit_count);

#endif
