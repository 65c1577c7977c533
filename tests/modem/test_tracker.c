#include "modem/stanag4197/voice/tracker.h"

#include <criterion/criterion.h>

/* The tuning, after seconds of a faint signal and then one frame with every tone this far off. */
static double offset_after(float last_innovation) {
    const hfv_lock lock = {.offset_deviation_hz = 0.1, .drift_hz_per_s.deviation = 0.1};
    const hfv_prefix_match pairs = {.inside = 0.4f, .power = 1};
    hfv_fft_window window = {.prefix = {.shape = &hfv_voice_shape, .signal_share = 0.4f}};
    hfv_tracker tracker;
    hfv_tracker_start(&tracker, &lock, &window);
    hfv_tone_row innovation = {0};
    for (int frame = 0; frame < 400; frame++) {
        for (int k = 0; k < HFV_TONES - 1; k++) innovation[k] = (k + frame) % 2 ? 0.2f : -0.2f;
        hfv_tracker_push(&tracker, innovation, pairs, 1, &window);
    }
    for (int k = 0; k < HFV_TONES; k++) innovation[k] = last_innovation;
    hfv_tracker_push(&tracker, innovation, pairs, 1, &window);
    return window.sync.offset_hz;
}

Test(tracker, one_confident_frame_pulls_a_faint_signal_no_further_than_a_doubtful_one) {
    const double doubtful_hz = offset_after(0.5f);
    cr_expect_gt(doubtful_hz, 0);
    cr_expect_lt(offset_after(1.5f), 1.2 * doubtful_hz);
}
