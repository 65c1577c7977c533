/* How far a transmission has got, in the demodulator's frame numbers. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_PROGRESS_H
#define HFV_LINK_STANAG4197_FOLLOW_PROGRESS_H

#include "modem/stanag4197/voice/demodulator.h"

#include <math.h>

typedef struct {
    hfv_demodulator *demod;
    double first_sample_s; /* The time of baseband sample 0. */
    int64_t first;
    int64_t confirmed; /* Frames before this are the transmission's. It may have ended here. */
    int64_t due;       /* Frames before this can wait no longer for those after them. */
    bool live;         /* Speech may not wait for frames to be confirmed. */
    bool finishing;    /* No more frames will come. */
} hfv_progress;

static inline int64_t hfv_earlier(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t hfv_later(int64_t a, int64_t b) {
    return a > b ? a : b;
}

/* The earliest frame that the demodulator still holds. */
static inline int64_t hfv_oldest_frame(const hfv_progress *progress) {
    return hfv_later(progress->first, hfv_demodulator_end(progress->demod) - HFV_HELD_FRAMES + 2);
}

/* Where any frame begins, held or not. The reference frame must have been read. */
static inline double hfv_frame_start(const hfv_progress *progress, int64_t frame) {
    const int64_t held = hfv_earlier(hfv_later(frame, hfv_oldest_frame(progress)),
                                     hfv_demodulator_end(progress->demod) - 1);
    return hfv_demodulator_facts(progress->demod, held)->start +
           (double)((frame - held) * hfv_voice_shape.samples);
}

static inline double hfv_frame_time_s(const hfv_progress *progress, int64_t frame) {
    return progress->first_sample_s +
           fmax(hfv_frame_start(progress, frame), 0) / HFV_BASEBAND_RATE_HZ;
}

#endif
