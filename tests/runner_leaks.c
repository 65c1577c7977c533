/* Linked into every Criterion program. Its runner leaks a timer when suites with different time
 * limits overlap, so leaks are sought only in the processes that run the tests. */
#include <stdbool.h>
#include <stdlib.h>

static bool is_runner;

__attribute__((constructor)) static void note_role(void) {
    is_runner = getenv("BXFI_MAP") == NULL;
}

/* LeakSanitizer asks this as the process ends. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
int __lsan_is_turned_off(void) {
    return is_runner;
}
