#include "link/stanag4197/follow/plain_frames.h"

#include "link/stanag4197/information.h"

/* With less, the bits would be little better than guesses. */
static const float least_bits = 2;

/* NULL for a lost frame. */
static const float *read_frame(const hfv_progress *progress, int64_t frame,
                               float log_ratios[HFV_FRAME_BITS]) {
    if (frame < hfv_oldest_frame(progress)) return NULL;
    hfv_demodulator_log_ratios(progress->demod, frame, log_ratios);
    return hfv_information_bits(log_ratios, HFV_FRAME_BITS) < least_bits ? NULL : log_ratios;
}

void hfv_plain_frames_give(const hfv_progress *progress, bool signal_gone, hfv_delivery *delivery) {
    float log_ratios[HFV_FRAME_BITS];
    int64_t next = progress->first + (int64_t)delivery->transmission.frames;
    for (; next < hfv_ready_end(progress); next++)
        hfv_delivery_give(delivery, hfv_frame_time_s(progress, next),
                          read_frame(progress, next, log_ratios));
    if (!progress->live || progress->finishing || next == progress->first) return;
    for (int64_t frame = progress->first + (int64_t)delivery->spoken; frame < progress->due;
         frame++)
        hfv_delivery_speak_ahead(delivery,
                                 signal_gone ? NULL : read_frame(progress, frame, log_ratios));
}
