/* audio -> resampler -> monitor */
#include <hfvoice/receiver.h>

#include "dsp/config.h"
#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "link/monitor.h"
#include "modem/waveform.h"

#include <stdlib.h>

enum { BLOCK = 512 };

/* With less look-ahead than this, the resampler must not hold much either. */
static const double live_lookahead_s = 0.25;

struct hfv_rx {
    double rate_hz;
    uint64_t samples;
    unsigned last_id;
    hfv_resampler *resampler;
    hfv_monitor *monitor;
};

void hfv_rx_config_init(hfv_rx_config *config, size_t size) {
    const hfv_rx_config defaults = {.rate_hz = 8000,
                                    .mode = HFV_MODE_AUTO,
                                    .lookahead_s = HFV_RX_MAX_LOOKAHEAD_S,
                                    .phase_map = HFV_DEFAULT_PHASE_MAP,
                                    .sideband = HFV_SIDEBAND_EITHER,
                                    .dial_offset_hz = NAN,
                                    .search_low_hz = NAN,
                                    .search_high_hz = NAN};
    hfv_config_fill(config, size, &defaults, sizeof defaults);
}

static bool is_valid(const hfv_rx_config *config) {
    return config->rate_hz >= HFV_MIN_RATE_HZ && config->rate_hz <= HFV_MAX_RATE_HZ &&
           (unsigned)config->mode <= HFV_MODE_OPAQUE && config->lookahead_s >= 0 &&
           config->lookahead_s <= HFV_RX_MAX_LOOKAHEAD_S &&
           hfv_phase_map_is_valid(&config->phase_map) && !config->iq;
}

static void to_monitor(void *user, const float *samples, size_t count) {
    float complex block[BLOCK];
    for (size_t at = 0; at < count; at += BLOCK) {
        const size_t length = hfv_min_size(count - at, BLOCK);
        for (size_t i = 0; i < length; i++) block[i] = samples[at + i];
        hfv_monitor_push(user, block, length);
    }
}

hfv_status hfv_rx_create(const hfv_rx_config *config, hfv_rx **out) {
    if (!out) return HFV_ERR_ARGUMENT;
    *out = NULL;
    hfv_rx_config full;
    hfv_rx_config_init(&full, sizeof full);
    if (!hfv_config_overlay(&full, sizeof full, config) || !is_valid(&full))
        return HFV_ERR_ARGUMENT;
    hfv_rx *rx = calloc(1, sizeof *rx);
    if (!rx) return HFV_ERR_MEMORY;
    rx->rate_hz = full.rate_hz;
    rx->monitor = hfv_monitor_create(&full, &rx->last_id);
    const hfv_resampler_config resampler = {.in_rate_hz = full.rate_hz,
                                            .out_rate_hz = HFV_MODEM_RATE_HZ,
                                            .live = full.lookahead_s < live_lookahead_s,
                                            .on_samples = to_monitor,
                                            .user = rx->monitor};
    if (!rx->monitor || hfv_resampler_create(&resampler, &rx->resampler) != HFV_OK) {
        hfv_rx_destroy(rx);
        return HFV_ERR_MEMORY;
    }
    hfv_monitor_start(rx->monitor, 0);
    *out = rx;
    return HFV_OK;
}

void hfv_rx_push(hfv_rx *rx, const float *samples, size_t count) {
    float safe[BLOCK];
    rx->samples += count;
    for (size_t at = 0; at < count; at += BLOCK) {
        const size_t length = hfv_min_size(count - at, BLOCK);
        for (size_t i = 0; i < length; i++) safe[i] = hfv_safe_sample(samples[at + i]);
        hfv_resampler_push(rx->resampler, safe, length);
    }
}

void hfv_rx_finish(hfv_rx *rx) {
    hfv_resampler_finish(rx->resampler);
    hfv_monitor_finish(rx->monitor);
    hfv_monitor_start(rx->monitor, (double)rx->samples / rx->rate_hz);
}

void hfv_rx_destroy(hfv_rx *rx) {
    if (!rx) return;
    hfv_resampler_destroy(rx->resampler);
    hfv_monitor_destroy(rx->monitor);
    free(rx);
}
