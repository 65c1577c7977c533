/* What the fuzz targets share. */
#ifndef HFV_TESTS_FUZZ_HARNESS_H
#define HFV_TESTS_FUZZ_HARNESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts, which libFuzzer reports, unless a promise of the code under test holds. */
#define FUZZ_REQUIRE(condition) fuzz_require(condition, #condition, __FILE__, __LINE__)
void fuzz_require(bool holds, const char *condition, const char *file, int line);

/* What is left of the input. Once it is used up, it gives zeros. */
typedef struct {
    const uint8_t *data;
    size_t size;
} fuzz_input;

uint8_t fuzz_take_byte(fuzz_input *input);
float fuzz_take_float(fuzz_input *input); /* Any at all: huge, infinite or NaN too. */
char *fuzz_take_text(fuzz_input *input);  /* All the rest, for the caller to free. */

/* Writes all the rest to a file in a folder of this process's own, and gives its path, which is
 * valid until the next call. `name` must be plain. */
const char *fuzz_take_file(fuzz_input *input, const char *name);
const char *fuzz_folder(void);

/* Opens a recording as rx does, and reads it. */
void fuzz_read_recording(const char *path);
/* An hfv_samples_fn that requires finite speech. */
void fuzz_check_speech(void *user, const float *speech, size_t count);
/* Runs hfvoice with words that end in NULL. */
void fuzz_run_command(const char *first, ...) __attribute__((sentinel));

#endif
