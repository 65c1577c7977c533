/* Virtual audio cables: a PulseAudio server of the test's own, on a socket in its folder. */
#ifndef HFV_TESTS_LIVE_CABLES_H
#define HFV_TESTS_LIVE_CABLES_H

#include "tests/live/process.h"
#include "tests/support/samples.h"

/* Buffers long enough for a machine that is busy with other work. */
#define TEST_LATENCY "--latency 300"

/* Each name becomes a sound card, whose input gives what is played to its output. The list ends
 * with NULL, and the first is the default. Gives the server. */
test_process *test_cables_start(int channels, const char *const *names);

/* Both are 8 kHz mono. Playing returns when the sound is out, and recording when it has begun. */
void test_cable_play(const char *cable, const test_samples *sound);
test_process *test_cable_record(const char *cable);
/* Waits until it has caught up with the present, and gives all that it recorded. */
test_samples test_recording_finish(test_process *recorder);

/* The samples of a file that libsndfile reads, with its channels interleaved. */
test_samples test_read_sound(const char *path);

#endif
