/* Growing buffers that the library's callbacks can fill, and real speech to test with. */
#ifndef HFV_TESTS_SAMPLES_H
#define HFV_TESTS_SAMPLES_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    float *data;
    size_t count, capacity; /* In floats. */
} test_samples;

typedef struct {
    uint8_t *data;
    size_t count, capacity;
} test_bits;

/* Each takes its buffer as `user`. Free `data` when done. */
void test_keep_samples(void *user, const float *samples, size_t count);
void test_keep_iq(void *user, const float *pairs, size_t count);
void test_keep_bits(void *user, const uint8_t *bits, size_t count);

/* A clip of Debian's codec2-examples at 8 kHz, such as "hts1a" (male) or "hts2a" (female). */
test_samples test_speech(const char *name);

#endif
