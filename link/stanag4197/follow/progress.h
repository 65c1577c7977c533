/* How far a transmission has got, in the demodulator's frame numbers. It is a copy, made by the
 * follower for its parts to read. Each counter is moved only by its owner:
 *
 *     first      follower     the first frame that can be given
 *     observed   observer     frames before it have been reported, and cannot be taken back
 *     due        follower     frames before it can wait no longer for those after them
 *     confirmed  presence     frames before it are the transmission's; it may have ended there
 *     read       demodulator  frames before it have been read
 *
 *     first <= observed <= due, confirmed <= read + 1
 *
 * The 1 is a new lock's reference frame, while that has yet to be read. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_PROGRESS_H
#define HFV_LINK_STANAG4197_FOLLOW_PROGRESS_H

#include "modem/stanag4197/voice/demodulator.h"

#include <math.h>

typedef struct {
    hfv_demodulator *demod;
    double first_sample_s; /* The time of baseband sample 0. */
    int64_t first, observed, due, confirmed, read;
    bool live;      /* Speech may not wait for frames to be confirmed. */
    bool finishing; /* No more frames will come. */
} hfv_progress;

static inline int64_t hfv_earlier(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t hfv_later(int64_t a, int64_t b) {
    return a > b ? a : b;
}

/* Frames before this are both due and confirmed. */
static inline int64_t hfv_ready_end(const hfv_progress *progress) {
    return hfv_earlier(progress->due, progress->confirmed);
}

static inline bool hfv_progress_is_in_order(const hfv_progress *progress) {
    return progress->first <= progress->observed && progress->observed <= hfv_ready_end(progress) &&
           hfv_later(progress->due, progress->confirmed) <= progress->read + 1;
}

/* The earliest frame that the demodulator still holds. */
static inline int64_t hfv_oldest_frame(const hfv_progress *progress) {
    return hfv_later(progress->first, progress->read - HFV_HELD_FRAMES + 2);
}

/* Where any frame begins, held or not. The reference frame must have been read. */
static inline double hfv_frame_start(const hfv_progress *progress, int64_t frame) {
    const int64_t held =
        hfv_earlier(hfv_later(frame, hfv_oldest_frame(progress)), progress->read - 1);
    return hfv_demodulator_facts(progress->demod, held)->start +
           (double)((frame - held) * hfv_voice_shape.samples);
}

static inline double hfv_sample_time_s(const hfv_progress *progress, double sample) {
    return progress->first_sample_s + fmax(sample, 0) / HFV_BASEBAND_RATE_HZ;
}

static inline double hfv_frame_time_s(const hfv_progress *progress, int64_t frame) {
    return hfv_sample_time_s(progress, hfv_frame_start(progress, frame));
}

#endif
