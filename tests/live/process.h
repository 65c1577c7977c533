/* Programs that run beside a test. Whatever is waited for has a long deadline, so that a busy
 * machine makes a test slower and no more. */
#ifndef HFV_TESTS_LIVE_PROCESS_H
#define HFV_TESTS_LIVE_PROCESS_H

#include "radio/live/clock.h"
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <sys/types.h>

/* As test_enter_folder(), with no sound card, and no SDR but the test driver, within reach. */
void test_enter_live(void);
/* Also ends the processes that the test started. */
void test_leave_live(void);

#define LIVE_SUITE(name)                                                                           \
    TestSuite(name, .init = test_enter_live, .fini = test_leave_live, .timeout = 200)

#define TEST_PATIENCE_S 30
/* Fails the test if `condition` does not come true in good time. */
#define TEST_AWAIT(condition, ...)                                                                 \
    for (double began_s = hfv_steady_seconds(), asked_s = began_s; !(condition);                   \
         asked_s = test_rest(asked_s))                                                             \
        if (hfv_steady_seconds() > began_s + TEST_PATIENCE_S) cr_assert_fail(__VA_ARGS__)
/* Sleeps several times as long as the asking took, to spare the processor. Gives the time. */
double test_rest(double asked_s);

typedef struct {
    pid_t pid; /* 0 once it has been waited for. */
    int input;
    char out[32], err[32]; /* Paths: NAME.out and NAME.err. */
} test_process;

/* Runs one command, as the shell would split it, with a pipe for its standard input. */
test_process *test_start(const char *name, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void test_say(const test_process *process, const char *lines);
void test_end_input(test_process *process);
bool test_is_running(const test_process *process);
/* Gives its status, or 128 + N after signal N. */
int test_wait(test_process *process);
/* Waits, and expects `status` and, unless it is NULL, `message` on standard error. */
void test_expect_end(test_process *process, int status, const char *message);

/* How often `text` occurs in a file, which need not exist yet. */
int test_count_in(const char *path, const char *text);
void test_await_text(const char *path, const char *text, int times);
/* Until it has printed so many of a JSON event. Gives the last of them. */
const cJSON *test_await_event(const test_process *process, const char *event, int times);

/* For when a program has not kept up with real time. Skips the rest of the test if that is for want
 * of a processor, as other work leaves a busy thread less than half of one. */
void test_skip_if_starved(void);

void test_write_text(const char *path, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
