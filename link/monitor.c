#include "link/monitor.h"

#include "dsp/maths.h"
#include "link/stanag4197/follow/follower.h"
#include "modem/conditioner/conditioner.h"

#include <stdlib.h>
#include <string.h>

enum {
    PREAMBLE_SEARCH_INTERVAL = 8, /* In preamble frames. */
    FAILURES_PER_REST = 4,
    FLUSH_BLOCKS = 4 /* Carry the last frame through the filter and its span. */
};

/* A strong signal is found at once, and a weak one from more frames, less often. */
typedef struct {
    int interval, frames;
    int most_rest; /* Turns skipped between tries, on a signal that keeps failing. */
    hfv_correlator_memory memory;
} entry_plan;

static const entry_plan entry_plans[] = {{4, 14, 7, HFV_CORRELATOR_SHORT},
                                         {16, 40, 5, HFV_CORRELATOR_LONG},
                                         {32, 100, 4, HFV_CORRELATOR_LONG},
                                         {64, 200, 2, HFV_CORRELATOR_LONG}};

typedef struct {
    int failures, rest;
} entry_record;

static const float firm_framing_fit = 8;

struct hfv_monitor {
    unsigned *last_id;
    hfv_conditioner *conditioner;
    hfv_framing_search *framing;
    hfv_preamble_reader *preambles;
    hfv_entry_search *entries;
    hfv_follower *follower;

    float complex block[HFV_CONDITIONER_BLOCK];
    size_t filled;
    hfv_correlator preamble_correlator, voice_correlator;
    entry_record entry_records[HFV_COUNT(entry_plans)];
    bool sighted, sighting_is_final;
    hfv_sighting sighting;
    double earliest_preamble;
    hfv_baseband baseband;
};

hfv_monitor *hfv_monitor_create(const hfv_rx_config *config, unsigned *last_id) {
    hfv_monitor *monitor = calloc(1, sizeof *monitor);
    if (!monitor) return NULL;
    monitor->last_id = last_id;
    monitor->conditioner = hfv_conditioner_create();
    monitor->framing = hfv_framing_search_create();
    monitor->preambles = hfv_preamble_reader_create(&config->phase_map, config->fixed_phase_map);
    monitor->entries = hfv_entry_search_create();
    monitor->follower = hfv_follower_create(config, &monitor->baseband);
    if (monitor->conditioner && monitor->framing && monitor->preambles && monitor->entries &&
        monitor->follower)
        return monitor;
    hfv_monitor_destroy(monitor);
    return NULL;
}

void hfv_monitor_destroy(hfv_monitor *monitor) {
    if (!monitor) return;
    hfv_conditioner_destroy(monitor->conditioner);
    hfv_framing_search_destroy(monitor->framing);
    hfv_preamble_reader_destroy(monitor->preambles);
    hfv_entry_search_destroy(monitor->entries);
    hfv_follower_destroy(monitor->follower);
    free(monitor);
}

void hfv_monitor_start(hfv_monitor *monitor, double start_s) {
    hfv_conditioner_reset(monitor->conditioner, &monitor->baseband);
    hfv_correlator_start(&monitor->preamble_correlator, &hfv_preamble_shape);
    hfv_correlator_start(&monitor->voice_correlator, &hfv_voice_shape);
    hfv_follower_set_clock(monitor->follower, start_s);
    memset(monitor->entry_records, 0, sizeof monitor->entry_records);
    monitor->filled = 0;
    monitor->sighted = monitor->sighting_is_final = false;
    monitor->earliest_preamble = -INFINITY;
}

bool hfv_monitor_is_busy(const hfv_monitor *monitor) {
    return monitor->sighted || hfv_follower_is_busy(monitor->follower);
}

static bool is_time(const hfv_correlator *correlator, int interval) {
    return correlator->next / correlator->shape->samples % interval == 0;
}

static void search_for_preamble(hfv_monitor *monitor) {
    hfv_coarse_sync coarse;
    hfv_sighting found;
    if (monitor->sighting_is_final || hfv_follower_holds_signal(monitor->follower) ||
        !(hfv_correlator_peak(&monitor->preamble_correlator, HFV_CORRELATOR_LONG, &coarse) ||
          hfv_correlator_peak(&monitor->preamble_correlator, HFV_CORRELATOR_SHORT, &coarse)) ||
        !hfv_framing_search_run(monitor->framing, &monitor->baseband, &coarse,
                                monitor->earliest_preamble, &found))
        return;
    if (!monitor->sighted || hfv_sighting_weight(&found) > hfv_sighting_weight(&monitor->sighting))
        monitor->sighting = found;
    monitor->sighted = true;
    /* The sequence moved by two tones fits well, two frames before the true one is complete. */
    const double settled =
        monitor->sighting.sync.start + (HFV_FIRST_SYSTEM_FRAME + 3) * hfv_preamble_shape.samples;
    monitor->sighting_is_final =
        monitor->sighting.framing_fit >= firm_framing_fit && coarse.start >= settled;
}

static void read_preamble(hfv_monitor *monitor) {
    hfv_preamble preamble;
    const bool read =
        hfv_preamble_read(monitor->preambles, &monitor->baseband, &monitor->sighting, &preamble);
    const bool real = read || monitor->sighting.framing_fit >= firm_framing_fit;
    monitor->sighted = monitor->sighting_is_final = false;
    monitor->earliest_preamble = monitor->sighting.sync.start +
                                 (real ? HFV_FIRST_SYSTEM_FRAME : 0.5) * hfv_preamble_shape.samples;
    if (read) hfv_follower_begin(monitor->follower, ++*monitor->last_id, &preamble);
}

/* Other modems give coarse sync without end, and each try costs as much as decoding. */
static bool try_entry(hfv_monitor *monitor, size_t number, bool last_chance, hfv_entry *entry) {
    const entry_plan *plan = &entry_plans[number];
    entry_record *record = &monitor->entry_records[number];
    hfv_entry_request request;
    if (!last_chance && !is_time(&monitor->voice_correlator, plan->interval)) return false;
    if (monitor->sighting_is_final || !hfv_follower_wants_search(monitor->follower, &request) ||
        !hfv_correlator_peak(&monitor->voice_correlator, plan->memory, &request.coarse)) {
        *record = (entry_record){.failures = record->failures * 3 / 4};
        return false;
    }
    if (!last_chance && record->rest-- > 0) return false;
    record->failures += record->failures < FAILURES_PER_REST * plan->most_rest;
    record->rest = record->failures / FAILURES_PER_REST;
    request.frames = plan->frames;
    return hfv_entry_search_run(monitor->entries, &monitor->baseband, &request, entry);
}

static void search_for_voice(hfv_monitor *monitor, bool last_chance) {
    for (size_t plan = 0; plan < HFV_COUNT(entry_plans); plan++) {
        hfv_entry entry;
        if (!try_entry(monitor, plan, last_chance, &entry)) continue;
        memset(monitor->entry_records, 0, sizeof monitor->entry_records);
        if (!hfv_follower_resume(monitor->follower, &entry))
            hfv_follower_enter(monitor->follower, ++*monitor->last_id, &entry);
        hfv_follower_run(monitor->follower);
        return;
    }
}

static void take_block(hfv_monitor *monitor) {
    monitor->filled = 0;
    hfv_conditioner_push(monitor->conditioner, monitor->block, &monitor->baseband);
    if (hfv_correlator_advance(&monitor->preamble_correlator, &monitor->baseband) &&
        is_time(&monitor->preamble_correlator, PREAMBLE_SEARCH_INTERVAL))
        search_for_preamble(monitor);
    if (monitor->sighted && (double)monitor->baseband.end >= hfv_sighting_end(&monitor->sighting))
        read_preamble(monitor);
    hfv_follower_run(monitor->follower);
    if (hfv_correlator_advance(&monitor->voice_correlator, &monitor->baseband))
        search_for_voice(monitor, false);
}

void hfv_monitor_push(hfv_monitor *monitor, const float complex *samples, size_t count) {
    while (count > 0) {
        const size_t taken = hfv_min_size(count, HFV_CONDITIONER_BLOCK - monitor->filled);
        memcpy(monitor->block + monitor->filled, samples, taken * sizeof *samples);
        monitor->filled += taken;
        samples += taken;
        count -= taken;
        if (monitor->filled == HFV_CONDITIONER_BLOCK) take_block(monitor);
    }
}

void hfv_monitor_finish(hfv_monitor *monitor) {
    static const float complex silence[FLUSH_BLOCKS * HFV_CONDITIONER_BLOCK];
    const double held = HFV_CONDITIONER_DELAY + (double)monitor->filled / HFV_DECIMATION;
    const double end = (double)monitor->baseband.end + held;
    hfv_monitor_push(monitor, silence, HFV_COUNT(silence));
    search_for_preamble(monitor);
    if (monitor->sighted) read_preamble(monitor);
    search_for_voice(monitor, true);
    hfv_follower_end(monitor->follower, end);
}
