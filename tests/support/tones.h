/* Plain measurements of a transmitter's IQ output, which share no code with the receiver. */
#ifndef HFV_TESTS_TONES_H
#define HFV_TESTS_TONES_H

#include "modem/stanag4197/format.h"
#include "tests/support/samples.h"

enum { TEST_FIRST_VOICE = HFV_PREAMBLE_LENGTH + HFV_VOICE_SAMPLES };

const float complex *test_pairs(test_samples signal);
double test_mean_power(test_samples signal, size_t first, size_t end);
double test_peak_power(test_samples signal);
/* The share of the power between two frequencies. */
double test_share_within(test_samples signal, double rate_hz, double low_hz, double high_hz);

/* A tone times the conjugate of the frame before, in a signal at 7200 Hz. */
float complex test_voice_change(test_samples signal, int frame, int tone);
float complex test_preamble_change(test_samples signal, int frame, int bin);

#endif
