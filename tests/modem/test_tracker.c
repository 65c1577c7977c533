#include "modem/voice/tracker.h"

#include <criterion/criterion.h>

/* The tuning, after seconds of a faint signal and then one frame with every tone this far off. */
static double offset_after(float last_surprise) {
    const hfv_lock lock = {.offset_deviation_hz = 0.1, .drift_hz_per_s.deviation = 0.1};
    const hfv_twin_match twins = {.inside = 0.4f, .power = 1};
    hfv_slicer slicer = {.guard = {.shape = &hfv_voice_shape, .signal_share = 0.4f}};
    hfv_tracker tracker;
    hfv_tracker_start(&tracker, &lock, &slicer);
    hfv_tone_row surprise = {0};
    for (int frame = 0; frame < 400; frame++) {
        for (int k = 0; k < HFV_TONES - 1; k++) surprise[k] = (k + frame) % 2 ? 0.2f : -0.2f;
        hfv_tracker_push(&tracker, surprise, twins, 1, &slicer);
    }
    for (int k = 0; k < HFV_TONES; k++) surprise[k] = last_surprise;
    hfv_tracker_push(&tracker, surprise, twins, 1, &slicer);
    return slicer.bearing.offset_hz;
}

Test(tracker, one_confident_frame_pulls_a_faint_signal_no_further_than_a_doubtful_one) {
    const double doubtful_hz = offset_after(0.5f);
    cr_expect_gt(doubtful_hz, 0);
    cr_expect_lt(offset_after(1.5f), 1.2 * doubtful_hz);
}
