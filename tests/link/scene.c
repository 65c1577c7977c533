#include "tests/link/scene.h"

#include <criterion/criterion.h>
#include <string.h>

test_scene scene;

void scene_clear(void) {
    free(scene.payload.data);
    free(scene.signal.data);
    test_hearing_free(&scene.heard);
    scene = (test_scene){.sender = test_usual_sender(1)};
}

void scene_send(hfv_mode mode, test_bits payload) {
    free(scene.payload.data);
    scene.payload = payload;
    const test_bits chained = mode == HFV_MODE_800 ? test_chained(payload) : (test_bits){0};
    test_send_silence(SCENE_LEAD_S, &scene.signal);
    test_send(&scene.sender, mode == HFV_MODE_800 ? chained : payload, &scene.signal);
    test_send_silence(SCENE_LEAD_S, &scene.signal);
    free(chained.data);
}

static size_t samples_in(double seconds) {
    return (size_t)(seconds * TEST_RATE_HZ + 0.5);
}

void scene_cut(double from_s, double length_s) {
    const size_t from = samples_in(from_s), length = samples_in(length_s);
    cr_assert_leq(from + length, scene.signal.count);
    scene.signal.count -= length;
    memmove(scene.signal.data + from, scene.signal.data + from + length,
            (scene.signal.count - from) * sizeof(float));
}

void scene_mute(double from_s, double length_s) {
    cr_assert_leq(samples_in(from_s) + samples_in(length_s), scene.signal.count);
    memset(scene.signal.data + samples_in(from_s), 0, samples_in(length_s) * sizeof(float));
}

const test_transmission *scene_hear(hfv_rx_config config, size_t count) {
    test_hearing_free(&scene.heard);
    scene.heard = test_hear(config, scene.signal, 80);
    cr_assert_eq(scene.heard.count, count, "%zu transmissions, not %zu", scene.heard.count, count);
    return &scene.heard.of[count > 0 ? count - 1 : 0];
}

void scene_expect_whole(const test_transmission *heard, const char *what) {
    const test_tally tally = test_compare(heard, scene.payload, 0);
    cr_expect_eq(heard->frame_count, tally.sent, "%s: %zu frames of %zu", what, heard->frame_count,
                 tally.sent);
    cr_expect_eq(tally.right, tally.sent, "%s: %zu right of %zu", what, tally.right, tally.sent);
}
