/* Builds small recordings byte by byte, and reads them back through a source. */
#ifndef HFV_TESTS_RADIO_FILES_H
#define HFV_TESTS_RADIO_FILES_H

#include "radio/endpoint.h"
#include "tests/support/command.h"

#include <criterion/criterion.h>

enum { TEST_MAX_BYTES = 1 << 17, TEST_MAX_SAMPLES = 1 << 15 };

typedef struct {
    uint8_t data[TEST_MAX_BYTES];
    size_t size;
} test_bytes;

void test_put(test_bytes *bytes, const void *data, size_t size);
void test_put_number(test_bytes *bytes, uint64_t value, size_t size);
/* The 16-bit values `first`, `first` + 1 and so on. */
void test_put_ramp(test_bytes *bytes, int first, size_t count);
void test_put_chunk(test_bytes *bytes, const char *name, const void *body, size_t size);
/* Starts afresh with a RIFF header of size 0 and a `fmt ` chunk. */
void test_begin_wav(test_bytes *bytes, int tag, int channels, uint32_t rate_hz, int bits);
void test_begin_data(test_bytes *bytes, uint32_t stated_size);
void test_save(const test_bytes *bytes, const char *path);
void test_save_text(const char *path, const char *text);

typedef struct {
    bool ok;
    hfv_error error;
    hfv_source_info info, last_info; /* When opened, and at the end. */
    char warnings[4096];
    float samples[2 * TEST_MAX_SAMPLES]; /* The first of them, with zeros for gaps. */
    uint64_t count, gaps;                /* `count` includes the gaps. */
    unsigned retunes;
    uint64_t retuned_at;
} test_reading;

hfv_endpoint_options test_no_options(void);
/* Each gives the same static result. `options` may be NULL; several paths are joined. */
const test_reading *test_read(const char *path, const hfv_endpoint_options *options);
const test_reading *test_read_joined(const char *const *paths, size_t count,
                                     const hfv_endpoint_options *options);
/* Reads what a shell command prints, through a pipe. */
const test_reading *test_read_piped(const char *command, const hfv_endpoint_options *options);

/* Expects `values` floats that count up from `first` in 16-bit steps, and nothing more. */
void test_expect_ramp(const test_reading *reading, int first, size_t values);
#define EXPECT_HOLDS(text, part) cr_expect(strstr(text, part), "no \"%s\" in \"%s\"", part, text)
void test_expect_refusal(const test_reading *reading, const char *message);

#endif
