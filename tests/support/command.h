/* Runs the built hfvoice as a user would, in a folder that belongs to the test. */
#ifndef HFV_TESTS_COMMAND_H
#define HFV_TESTS_COMMAND_H

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stddef.h>

/* All that these functions return is freed by test_leave_folder(). Start a suite with
 *     TestSuite(name, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120); */
void test_enter_folder(void); /* Makes an empty temporary folder the working one. */
void test_leave_folder(void); /* Removes it. */

typedef struct {
    int status; /* 124 if it passed the time limit of 100 s; 128 + N after signal N. */
    const char *out, *err;
} test_result;

/* Runs a bash command line, with pipefail, no standard input, HOME in the folder, and the built
 * hfvoice first on the PATH. $SPEECH is a 3 s WAV file of speech. */
test_result test_run(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* The same, and fails the test unless the status is 0. */
test_result test_run_ok(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Expects `command` to end with `status`, and with `message` somewhere on standard error. */
void test_expect_failure(const char *command, int status, const char *message);

/* The whole file with a zero after it. `size` may be NULL. */
const char *test_file_contents(const char *path, size_t *size);
bool test_file_exists(const char *path);

/* An array of the objects in `lines` whose "event" is `event`, or of all if that is NULL. Fails the
 * test if a line is not JSON. */
const cJSON *test_json_events(const char *lines, const char *event);
/* Each fails the test if the field is missing or of another type. */
double test_json_number(const cJSON *object, const char *name);
const char *test_json_text(const cJSON *object, const char *name);

#endif
