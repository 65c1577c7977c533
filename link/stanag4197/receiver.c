/* Searches one audio channel for preambles and voice frames, and has what it finds followed. */
#include "link/stanag4197/stanag4197.h"

#include "dsp/maths.h"
#include "link/stanag4197/follow/follower.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* Searching less often, and resting sooner, save time on other modems, and find signals later
     * (bench_receiver entry, alarms). */
    PREAMBLE_SEARCH_INTERVAL = 8, /* In preamble frames. */
    FAILURES_PER_REST = 4
};

/* A strong signal is found at once, and a weak one from more frames, less often. */
typedef struct {
    int interval, frames;
    int most_rest; /* Turns skipped between tries, on a signal that keeps failing. */
    hfv_correlator_memory memory;
} entry_plan;

/* More frames hear deeper, and cost more (bench_receiver entry). */
static const entry_plan entry_plans[] = {{4, 14, 7, HFV_CORRELATOR_SHORT},
                                         {16, 40, 5, HFV_CORRELATOR_LONG},
                                         {32, 100, 4, HFV_CORRELATOR_LONG},
                                         {64, 200, 2, HFV_CORRELATOR_LONG}};

typedef struct {
    int failures, rest;
    float signal_share; /* At the last try. */
} entry_record;

/* A sighting this good stops the searches. Lower saves time, and may settle on a shifted copy
 * (thresholds.sh, message indicators). */
static const float firm_framing_fit = 8;
/* A rise in the prefix's correlation that ends a rest, as when a double ends. Less finds what is
 * left sooner, and spends more time on other modems (bench_stations, bench_receiver alarms). */
static const float clearing_share = 0.2f;

typedef struct {
    const hfv_baseband *baseband;
    hfv_framing_search *framing;
    hfv_preamble_reader *preambles;
    hfv_entry_search *entries;
    hfv_follower *follower;

    hfv_correlator preamble_correlator, voice_correlator;
    entry_record entry_records[HFV_COUNT(entry_plans)];
    bool sighted, sighting_is_final;
    hfv_sighting sighting;
    double earliest_preamble;
} receiver;

static void destroy(void *self) {
    receiver *rx = self;
    hfv_framing_search_destroy(rx->framing);
    hfv_preamble_reader_destroy(rx->preambles);
    hfv_entry_search_destroy(rx->entries);
    hfv_follower_destroy(rx->follower);
    free(rx);
}

static void *create(const hfv_waveform_rx_setup *setup) {
    const hfv_expectation expected = hfv_expectation_of(setup->config);
    receiver *rx = calloc(1, sizeof *rx);
    if (!rx) return NULL;
    rx->baseband = setup->baseband;
    rx->framing = hfv_framing_search_create(&expected);
    rx->preambles = hfv_preamble_reader_create(&expected);
    rx->entries = hfv_entry_search_create(&expected);
    rx->follower = hfv_follower_create(setup);
    if (rx->framing && rx->preambles && rx->entries && rx->follower) return rx;
    destroy(rx);
    return NULL;
}

static void start(void *self, double start_s) {
    receiver *rx = self;
    hfv_correlator_start(&rx->preamble_correlator, &hfv_preamble_shape);
    hfv_correlator_start(&rx->voice_correlator, &hfv_voice_shape);
    hfv_follower_set_clock(rx->follower, start_s);
    memset(rx->entry_records, 0, sizeof rx->entry_records);
    rx->sighted = rx->sighting_is_final = false;
    rx->earliest_preamble = -INFINITY;
}

static bool is_busy(const void *self) {
    const receiver *rx = self;
    return rx->sighted || hfv_follower_is_busy(rx->follower);
}

static bool is_time(const hfv_correlator *correlator, int interval) {
    return correlator->next / correlator->shape->samples % interval == 0;
}

static void search_for_preamble(receiver *rx) {
    hfv_coarse_sync coarse;
    hfv_sighting found;
    if (rx->sighting_is_final || hfv_follower_holds_signal(rx->follower) ||
        !(hfv_correlator_peak(&rx->preamble_correlator, HFV_CORRELATOR_LONG, &coarse) ||
          hfv_correlator_peak(&rx->preamble_correlator, HFV_CORRELATOR_SHORT, &coarse)) ||
        !hfv_framing_search_run(rx->framing, rx->baseband, &coarse, rx->earliest_preamble, &found))
        return;
    if (!rx->sighted || hfv_sighting_weight(&found) > hfv_sighting_weight(&rx->sighting))
        rx->sighting = found;
    rx->sighted = true;
    /* The sequence moved by two tones fits well, two frames before the true one is complete. */
    const double settled =
        rx->sighting.sync.start + (HFV_FIRST_SYSTEM_FRAME + 3) * hfv_preamble_shape.samples;
    rx->sighting_is_final = rx->sighting.framing_fit >= firm_framing_fit && coarse.start >= settled;
}

static void read_preamble(receiver *rx) {
    hfv_preamble preamble;
    const bool read = hfv_preamble_read(rx->preambles, rx->baseband, &rx->sighting, &preamble);
    const bool real = read || rx->sighting.framing_fit >= firm_framing_fit;
    rx->sighted = rx->sighting_is_final = false;
    rx->earliest_preamble = rx->sighting.sync.start +
                            (real ? HFV_FIRST_SYSTEM_FRAME : 0.5) * hfv_preamble_shape.samples;
    if (read) hfv_follower_begin(rx->follower, &preamble);
}

/* Other modems give coarse sync without end, and each try costs as much as decoding. */
static bool try_entry(receiver *rx, size_t number, bool last_chance, hfv_entry *entry) {
    const entry_plan *plan = &entry_plans[number];
    entry_record *record = &rx->entry_records[number];
    hfv_entry_request request;
    if (!last_chance && !is_time(&rx->voice_correlator, plan->interval)) return false;
    if (rx->sighting_is_final || !hfv_follower_wants_search(rx->follower, &request) ||
        !hfv_correlator_peak(&rx->voice_correlator, plan->memory, &request.coarse)) {
        *record = (entry_record){.failures = record->failures * 3 / 4};
        return false;
    }
    const bool cleared = request.coarse.signal_share > record->signal_share + clearing_share;
    if (!last_chance && !cleared && record->rest-- > 0) return false;
    record->signal_share = request.coarse.signal_share;
    record->failures += record->failures < FAILURES_PER_REST * plan->most_rest;
    record->rest = record->failures / FAILURES_PER_REST;
    request.frames = plan->frames;
    return hfv_entry_search_run(rx->entries, rx->baseband, &request, entry);
}

static void search_for_voice(receiver *rx, bool last_chance) {
    for (size_t plan = 0; plan < HFV_COUNT(entry_plans); plan++) {
        hfv_entry entry;
        if (!try_entry(rx, plan, last_chance, &entry)) continue;
        memset(rx->entry_records, 0, sizeof rx->entry_records);
        hfv_follower_enter(rx->follower, &entry);
        hfv_follower_run(rx->follower);
        return;
    }
}

static void run(void *self) {
    receiver *rx = self;
    if (hfv_correlator_advance(&rx->preamble_correlator, rx->baseband) &&
        is_time(&rx->preamble_correlator, PREAMBLE_SEARCH_INTERVAL))
        search_for_preamble(rx);
    if (rx->sighted && (double)rx->baseband->end >= hfv_sighting_end(&rx->sighting))
        read_preamble(rx);
    hfv_follower_run(rx->follower);
    if (hfv_correlator_advance(&rx->voice_correlator, rx->baseband)) search_for_voice(rx, false);
}

static void finish(void *self, double end) {
    receiver *rx = self;
    search_for_preamble(rx);
    if (rx->sighted) read_preamble(rx);
    search_for_voice(rx, true);
    hfv_follower_end(rx->follower, end);
}

const hfv_waveform_receiver hfv_stanag4197_receiver = {create,  start,  run,
                                                       is_busy, finish, destroy};
