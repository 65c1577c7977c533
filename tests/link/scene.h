/* The fixture of the receiver's tests: one signal, built up and then heard. */
#ifndef HFV_TESTS_LINK_SCENE_H
#define HFV_TESTS_LINK_SCENE_H

#include "tests/support/hearing.h"

#define SCENE_LEAD_S 0.4

typedef struct {
    test_sender sender;
    test_bits payload; /* Frames, or superframes. */
    test_samples signal;
    test_hearing heard;
} test_scene;

extern test_scene scene;

void scene_clear(void); /* Use as both .init and .fini. */

/* Appends silence, a transmission of `payload`, which the scene then owns, and silence. */
void scene_send(hfv_mode mode, test_bits payload);
void scene_cut(double from_s, double length_s);
void scene_mute(double from_s, double length_s);

/* Expects `count` transmissions, and gives the last. */
const test_transmission *scene_hear(hfv_rx_config config, size_t count);
/* Expects all of the payload, and nothing more. */
void scene_expect_whole(const test_transmission *heard, const char *what);

#endif
