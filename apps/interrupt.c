#include "apps/interrupt.h"

#include "dsp/maths.h"

#include <signal.h>
#include <time.h>

/* timeout(1) and process groups deliver one request twice, which is not impatience. */
static const long long patience_ms = 1000;
static atomic_llong first_signal_ms; /* Zero until one comes. */
static atomic_bool interrupted, killed;

static void on_signal(int number) {
    if (number != SIGINT) atomic_store(&killed, true);
    atomic_store(&interrupted, true);
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const long long now_ms = now.tv_sec * 1000LL + now.tv_nsec / 1000000 + 1;
    long long first_ms = 0;
    if (atomic_compare_exchange_strong(&first_signal_ms, &first_ms, now_ms)) return;
    if (now_ms - first_ms < patience_ms) return;
    signal(number, SIG_DFL);
    raise(number);
}

void hfv_interrupt_install(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < HFV_COUNT(numbers); i++) {
        struct sigaction before;
        sigaction(numbers[i], NULL, &before);
        const bool under_nohup = numbers[i] == SIGHUP && before.sa_handler == SIG_IGN;
        if (!under_nohup) sigaction(numbers[i], &(struct sigaction){.sa_handler = on_signal}, NULL);
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

bool hfv_interrupted(void) {
    return atomic_load(&interrupted);
}

const atomic_bool *hfv_interrupt_flag(void) {
    return &interrupted;
}

const atomic_bool *hfv_killed_flag(void) {
    return &killed;
}
