/* Takes a signal from sender.h over a channel and through the receiver, and keeps what came out. */
#ifndef HFV_TESTS_HEARING_H
#define HFV_TESTS_HEARING_H

#include "tests/support/sender.h"

#include <hfvoice/channel.h>
#include <hfvoice/receiver.h>

enum { TEST_MAX_TRANSMISSIONS = 8 };

typedef struct {
    hfv_transmission at_start, at_end;
    double announced_s, first_frame_s, ended_s; /* How much had been pushed by each. */
    hfv_rx_frame *frames;
    size_t frame_count, speech_samples, diagnostics;
} test_transmission;

typedef struct {
    size_t count; /* Only the first TEST_MAX_TRANSMISSIONS are kept. */
    test_transmission of[TEST_MAX_TRANSMISSIONS];
    double pushed_s;
} test_hearing;

/* White noise, and nothing else yet. */
hfv_channel_config test_channel(double snr_db, uint64_t seed);
/* Replaces `signal` with what the channel makes of it. */
void test_propagate(hfv_channel_config channel, test_samples *signal);

hfv_rx_config test_receiver(hfv_mode mode);
/* Creates a receiver whose callbacks fill `hearing`. */
hfv_rx *test_listen(hfv_rx_config config, test_hearing *hearing);
/* Pushes `block` samples at a time, and finishes. */
test_hearing test_hear(hfv_rx_config config, test_samples signal, size_t block);
void test_hearing_free(test_hearing *hearing);

typedef struct {
    size_t sent, right, wrong; /* Frames. The rest were lost or never given. */
    size_t protected_errors;   /* Half the bits of a lost frame count. */
} test_tally;

/* Compares each frame with the one that was sent at its place: `first` for the first given. */
test_tally test_compare(const test_transmission *heard, test_bits sent, size_t first);

#endif
