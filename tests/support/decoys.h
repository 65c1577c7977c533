/* Signals that the neural mode's search might take for its own, at TEST_RATE_HZ. */
#ifndef HFV_TESTS_DECOYS_H
#define HFV_TESTS_DECOYS_H

#include "tests/support/samples.h"

/* Each appends to `signal`. Up to eight steady carriers, some of them keyed. */
void test_send_carriers(uint64_t seed, double seconds, test_samples *signal);
/* Noise that repeats after some whole number of the neural mode's symbols, up to six. */
void test_send_idle_pattern(uint64_t seed, double seconds, test_samples *signal);

/* A second modulator of the neural mode's symbols, written from docs/neural-signal.md, with random
 * data and no clipping. Any `pattern_seed` but 0 gives the pilots a later version's pattern. */
void test_send_ofdm(uint64_t pattern_seed, int symbols, test_samples *signal);

#endif
