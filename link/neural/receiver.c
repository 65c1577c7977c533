/* Searches one audio channel for the neural mode, and has what it finds followed. */
#include "link/neural/neural.h"

#include "dsp/maths.h"
#include "link/neural/follower.h"
#include "modem/ofdm/acquisition.h"

#include <stdlib.h>

/* Other signals can pass the correlator without end. Past this debt, the search keeps its busy
 * intervals: a higher one finds a signal under them sooner, and costs time on them. */
enum { /* Fewer hold too little of the pattern to tell it from its side lobes. */
       FEWEST_SYMBOLS = 5,
       MOST_DEBT = 24,
       DEBT_PER_FAILURE = 6
};

/* For each of the correlator's memories. Noise passes about one try in ten. A lower deflection or a
 * shorter interval finds a signal sooner, and costs time on noise: bench_neural shows both. */
typedef struct {
    int interval, busy_interval; /* In symbols. */
    float least_deflection;
} search_plan;

static const search_plan plans[HFV_OFDM_MEMORIES] = {{1, 6, 10}, {3, 12, 6.7f}, {12, 36, 6.5f}};
static const float sure_deflection = 18; /* Enough to question a lock. */

typedef struct {
    const hfv_baseband *baseband;
    hfv_ofdm_acquisition *acquisition;
    hfv_neural_follower *follower;
    hfv_prefix_correlator correlator;
    bool is_searching;
    double correlated_from;
    int64_t periods;
    int debt; /* In symbols. Each failed try adds to it, and time pays it off. */
} receiver;

static void destroy(void *self) {
    receiver *rx = self;
    hfv_ofdm_acquisition_destroy(rx->acquisition);
    hfv_neural_follower_destroy(rx->follower);
    free(rx);
}

static void *create(const hfv_waveform_rx_setup *setup) {
    receiver *rx = calloc(1, sizeof *rx);
    if (!rx) return NULL;
    rx->baseband = setup->baseband;
    rx->acquisition = hfv_ofdm_acquisition_create();
    rx->follower = hfv_neural_follower_create(setup);
    if (rx->acquisition && rx->follower) return rx;
    destroy(rx);
    return NULL;
}

static void start(void *self, double start_s) {
    receiver *rx = self;
    hfv_neural_follower_start(rx->follower, start_s);
    rx->is_searching = false;
    rx->periods = rx->debt = 0;
}

static bool is_busy(const void *self) {
    return hfv_neural_follower_is_busy(((const receiver *)self)->follower);
}

static bool try_memory(receiver *rx, int memory, double earliest) {
    const hfv_prefix_peak peak = hfv_prefix_correlator_peak(&rx->correlator, memory);
    const bool is_locked = hfv_neural_follower_is_locked(rx->follower);
    if (peak.deflection < (is_locked ? sure_deflection : plans[memory].least_deflection) ||
        (is_locked && !hfv_neural_follower_is_out_of_step(rx->follower, &peak.sync)) ||
        hfv_neural_follower_holds_out(rx->follower, &rx->correlator, &peak.sync))
        return false;
    const double held = floor((peak.sync.start - earliest) / HFV_OFDM_SAMPLES) + 1;
    const int symbols = (int)fmin(held, hfv_ofdm_memory_symbols[memory]);
    const int fewest = memory > 0 ? hfv_ofdm_memory_symbols[memory - 1] + 1 : FEWEST_SYMBOLS;
    hfv_ofdm_find found;
    if (symbols < fewest) return false;
    if (!hfv_ofdm_acquire(rx->acquisition, rx->baseband, &peak, symbols, &found)) {
        rx->debt = hfv_clamp_int(rx->debt + DEBT_PER_FAILURE, 0, 2 * MOST_DEBT);
        return false;
    }
    hfv_neural_follower_take(rx->follower, found);
    return true;
}

static void search(receiver *rx, bool last_chance) {
    double earliest;
    const bool was_searching = rx->is_searching;
    rx->is_searching = hfv_neural_follower_wants_search(rx->follower, &earliest);
    if (!rx->is_searching) return;
    /* The averages must not hold a signal that has gone. */
    if (!was_searching || earliest > rx->correlated_from) {
        const int64_t lately = rx->baseband->end - HFV_OFDM_PATTERN * HFV_OFDM_SAMPLES;
        rx->correlated_from = fmax(earliest, (double)lately);
        hfv_prefix_correlator_start(&rx->correlator, (int64_t)rx->correlated_from);
    }
    bool is_new = false;
    while (hfv_prefix_correlator_advance(&rx->correlator, rx->baseband)) is_new = true;
    if (!is_new && !(last_chance && rx->correlator.weight[0] > 0)) return;
    rx->periods++;
    rx->debt -= rx->debt > 0;
    for (int memory = 0; memory < HFV_OFDM_MEMORIES && rx->is_searching; memory++) {
        const search_plan *plan = &plans[memory];
        if (last_chance ||
            rx->periods % (rx->debt > MOST_DEBT ? plan->busy_interval : plan->interval) == 0)
            rx->is_searching = !try_memory(rx, memory, earliest);
    }
}

static void run(void *self) {
    receiver *rx = self;
    search(rx, false);
    hfv_neural_follower_run(rx->follower, (double)rx->baseband->end);
}

static void finish(void *self, double end) {
    receiver *rx = self;
    search(rx, true);
    hfv_neural_follower_run(rx->follower, end);
    hfv_neural_follower_finish(rx->follower);
}

const hfv_waveform_receiver hfv_neural_receiver = {create, start, run, is_busy, finish, destroy};
