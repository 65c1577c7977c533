/* A second transmitter, for testing the receiver. It sums sine waves at 8 kHz, never clips, and
 * takes the liberties that the standard allows or that its missing figures leave open. */
#ifndef HFV_TESTS_SENDER_H
#define HFV_TESTS_SENDER_H

#include "fec/bch.h"
#include "tests/support/samples.h"

#include <hfvoice/vocoder.h>

#define TEST_RATE_HZ 8000.0
#define TEST_SIGNAL_DBFS (-26.0)
#define TEST_VOICE_START_S 1.5425

typedef struct {
    uint64_t seed; /* Of the reference phases. With 0 they are all zero. */
    hfv_phase_map phase_map;
    int reference_frames;
    hfv_bch_message message;
    const char *reading; /* Names from docs/readings.md but for the map's, or NULL. */
} test_sender;

/* Follows the standard, with a random message. */
test_sender test_usual_sender(uint64_t seed);

/* Each appends to `signal`. */
void test_send(const test_sender *sender, test_bits frames, test_samples *signal);
/* The preamble, and then each 32 bits as a frame on its 16 tones. */
void test_send_data(const test_sender *sender, test_bits data, test_samples *signal);
void test_send_silence(double seconds, test_samples *signal);
void test_send_opening_tones(double seconds, test_samples *signal);
/* MIL-STD-188-110's 39-tone modem: the same opening tones and frames, with data that repeats every
 * `distinct_tones` across the band, as its lower rates have it. With 0 it sends constant data. */
void test_send_188_110(uint64_t seed, int distinct_tones, double seconds, test_samples *signal);

/* Payloads, 54 bits to a frame. Free `data` when done. */
test_bits test_random_frames(uint64_t seed, size_t count);
test_bits test_spoken_frames(hfv_codec codec); /* 3 s of speech. */
test_bits test_chained(test_bits superframes);

#endif
