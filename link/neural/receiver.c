/* Searches one audio channel for the neural mode, and has what it finds followed. */
#include "link/neural/neural.h"

#include "dsp/maths.h"
#include "link/neural/follower.h"
#include "modem/ofdm/acquisition.h"

#include <stdlib.h>

enum { FEWEST_SYMBOLS = 3 };

/* For each of the correlator's memories. Noise passes about one try in ten. A lower deflection or a
 * shorter interval finds a signal sooner, and costs time on noise: bench_neural shows both. */
typedef struct {
    int interval; /* In symbols. */
    float least_deflection;
} search_plan;

static const search_plan plans[HFV_OFDM_MEMORIES] = {{1, 9}, {3, 6.5f}, {12, 6}};

typedef struct {
    const hfv_baseband *baseband;
    hfv_ofdm_acquisition *acquisition;
    hfv_neural_follower *follower;
    hfv_prefix_correlator correlator;
    bool is_searching;
    int64_t periods;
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
}

static bool is_busy(const void *self) {
    return hfv_neural_follower_is_busy(((const receiver *)self)->follower);
}

static bool try_memory(receiver *rx, int memory, double earliest) {
    const hfv_prefix_peak peak = hfv_prefix_correlator_peak(&rx->correlator, memory);
    if (peak.deflection < plans[memory].least_deflection) return false;
    const double held = floor((peak.sync.start - earliest) / HFV_OFDM_SAMPLES) + 1;
    const int symbols = (int)fmin(held, hfv_ofdm_memory_symbols[memory]);
    const int fewest = memory > 0 ? hfv_ofdm_memory_symbols[memory - 1] + 1 : FEWEST_SYMBOLS;
    hfv_ofdm_sync found;
    if (symbols < fewest ||
        !hfv_ofdm_acquire(rx->acquisition, rx->baseband, &peak, symbols, &found))
        return false;
    hfv_neural_follower_take(rx->follower, found);
    return true;
}

static void search(receiver *rx, bool last_chance) {
    double earliest;
    const bool was_searching = rx->is_searching;
    rx->is_searching = hfv_neural_follower_wants_search(rx->follower, &earliest);
    if (!rx->is_searching) return;
    if (!was_searching) {
        const int64_t lately = rx->baseband->end - HFV_OFDM_PATTERN * HFV_OFDM_SAMPLES;
        hfv_prefix_correlator_start(&rx->correlator, (int64_t)fmax(earliest, (double)lately));
    }
    bool is_new = false;
    while (hfv_prefix_correlator_advance(&rx->correlator, rx->baseband)) is_new = true;
    if (!is_new && !(last_chance && was_searching)) return;
    rx->periods++;
    for (int memory = 0; memory < HFV_OFDM_MEMORIES && rx->is_searching; memory++)
        if (last_chance || rx->periods % plans[memory].interval == 0)
            rx->is_searching = !try_memory(rx, memory, earliest);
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
