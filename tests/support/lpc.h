/* Speech for the LPC vocoders' tests, and measures of what comes back. Free each result's `data`.
 */
#ifndef HFV_TESTS_LPC_H
#define HFV_TESTS_LPC_H

#include "tests/support/converter.h"

enum { TEST_LPC_BITS = 54, TEST_LPC_FRAME = 180, TEST_LPC_CODECS = 2 };

/* LPC-10, then 800 bit/s. */
extern const test_converter test_lpc_codecs[TEST_LPC_CODECS];

/* A man and then a woman, six seconds in all, at about -24 dBFS plus `gain_db`. */
test_samples test_lpc_speech(double gain_db);

/* Pulses that glide between two pitches, through the three resonances of a vowel, at -24 dBFS. */
test_samples test_lpc_vowel(double first_hz, double last_hz, size_t count);

void test_add_noise(test_samples signal, double noise_dbfs);

/* The mean power from sample `first` up to `end`. */
double test_dbfs(test_samples signal, size_t first, size_t end);
/* That of the loudest 22.5 ms there. NaN if any sample is. */
double test_loudest_dbfs(test_samples signal, size_t first, size_t end);

#endif
