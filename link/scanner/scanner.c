/* IQ -> spectrogram -> candidates -> a pool of sub-receivers, each of which hears one channel as
 * deeply as the audio receiver does. */
#include "link/channeliser.h"

#include "dsp/maths.h"
#include "link/scanner/pool.h"
#include "modem/passband.h"

#include <stdlib.h>

enum { TONE_SEARCH_INTERVAL = 3, BAND_SEARCH_INTERVAL = 7, FLUSH_BLOCKS = 2 }; /* In blocks. */

typedef struct {
    hfv_spectrogram *spectrogram;
    hfv_candidate_finder *finder;
    hfv_scene scene;
    hfv_pool *pool;
} scanner;

static void destroy(void *self) {
    scanner *scan = self;
    hfv_pool_destroy(scan->pool);
    hfv_candidate_finder_destroy(scan->finder);
    hfv_spectrogram_destroy(scan->spectrogram);
    free(scan);
}

static bool make_parts(scanner *scan, const hfv_rx_config *config) {
    const double edge_hz = config->rate_hz / 2;
    const double low_hz = fmax(config->search_low_hz, -edge_hz);
    const double high_hz = fmin(config->search_high_hz, edge_hz);
    /* A dial in that part may have its signal outside it, but no signal straddles an edge. */
    const double last_center_hz = edge_hz - HFV_CENTER_HZ / 2;
    const double lowest_hz = hfv_clamp(low_hz - HFV_CENTER_HZ, -last_center_hz, last_center_hz);
    const double highest_hz = hfv_clamp(high_hz + HFV_CENTER_HZ, -last_center_hz, last_center_hz);
    scan->spectrogram = hfv_spectrogram_create(config->rate_hz, lowest_hz - HFV_CANDIDATE_MARGIN_HZ,
                                               highest_hz + HFV_CANDIDATE_MARGIN_HZ);
    if (!scan->spectrogram) return false;
    scan->scene = (hfv_scene){.spectrogram = scan->spectrogram,
                              .sideband = config->sideband,
                              .low_hz = low_hz,
                              .high_hz = high_hz};
    const hfv_waveform_list waveforms = hfv_waveforms_heard(config);
    scan->finder = hfv_candidate_finder_create(scan->spectrogram, &waveforms);
    scan->pool = hfv_pool_create(&scan->scene, config);
    return scan->finder && scan->pool;
}

static void *create(const hfv_rx_config *config) {
    scanner *scan = calloc(1, sizeof *scan);
    if (!scan || make_parts(scan, config)) return scan;
    destroy(scan);
    return NULL;
}

static void start(void *self, double start_s) {
    scanner *scan = self;
    hfv_spectrogram_reset(scan->spectrogram);
    hfv_candidate_finder_reset(scan->finder);
    scan->scene.origin_s = start_s;
    scan->scene.claims.count = 0;
}

static void take_block(scanner *scan, bool last_chance) {
    const int64_t blocks = scan->spectrogram->blocks;
    hfv_candidate_list candidates;
    hfv_candidate_finder_update(scan->finder);
    if (last_chance || blocks % TONE_SEARCH_INTERVAL == 0) {
        hfv_find_opening_tones(scan->finder, &candidates);
        hfv_pool_answer(scan->pool, &candidates);
    }
    if (last_chance || blocks % BAND_SEARCH_INTERVAL == 0) {
        hfv_find_voice_bands(scan->finder, &candidates);
        hfv_pool_answer(scan->pool, &candidates);
    }
    hfv_pool_run(scan->pool);
}

static void push(void *self, const float *pairs, size_t count) {
    scanner *scan = self;
    while (count > 0) {
        const int64_t blocks = scan->spectrogram->blocks;
        const size_t taken = hfv_spectrogram_take(scan->spectrogram, pairs, count);
        if (scan->spectrogram->blocks > blocks) take_block(scan, false);
        pairs += 2 * taken;
        count -= taken;
    }
}

static void finish(void *self) {
    scanner *scan = self;
    for (int i = 0; i < FLUSH_BLOCKS; i++) {
        hfv_spectrogram_take(scan->spectrogram, NULL, scan->spectrogram->hop);
        take_block(scan, i == 0);
    }
    hfv_pool_finish(scan->pool);
}

const hfv_channeliser hfv_scanner_channeliser = {create, start, push, finish, destroy, NULL};
