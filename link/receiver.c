/* Checks the config, and keeps the time for the channeliser that suits the input. */
#include "link/receiver.h"

#include "dsp/config.h"
#include "link/channeliser.h"
#include "link/modes.h"

#include <math.h>
#include <stdlib.h>

struct hfv_rx {
    double rate_hz;
    uint64_t samples;
    const hfv_channeliser *kind;
    void *channeliser;
};

void hfv_rx_config_init(hfv_rx_config *config, size_t size) {
    const hfv_rx_config defaults = {.rate_hz = 8000,
                                    .mode = HFV_MODE_AUTO,
                                    .lookahead_s = HFV_RX_MAX_LOOKAHEAD_S,
                                    .phase_map = hfv_default_phase_map(),
                                    .sideband = HFV_SIDEBAND_EITHER,
                                    .dial_offset_hz = NAN,
                                    .search_low_hz = NAN,
                                    .search_high_hz = NAN,
                                    .waveforms = HFV_WAVEFORM_STANAG4197,
                                    .speech_rate_hz = HFV_SPEECH_RATE_HZ};
    hfv_config_fill(config, size, &defaults, sizeof defaults);
}

static bool is_valid_tuning(const hfv_rx_config *config) {
    const double edge_hz = config->rate_hz / 2;
    if ((unsigned)config->sideband > HFV_SIDEBAND_EITHER) return false;
    if (!isnan(config->dial_offset_hz)) return fabs(config->dial_offset_hz) <= edge_hz;
    if (isnan(config->search_low_hz) && isnan(config->search_high_hz)) return true;
    return config->search_low_hz < config->search_high_hz && config->search_low_hz < edge_hz &&
           config->search_high_hz > -edge_hz;
}

static bool is_valid_speech_rate(int rate_hz) {
    return rate_hz == 0 || rate_hz == HFV_SPEECH_RATE_HZ || rate_hz == HFV_WIDE_SPEECH_RATE_HZ;
}

static bool is_valid(const hfv_rx_config *config) {
    return config->rate_hz >= HFV_MIN_RATE_HZ && config->rate_hz <= HFV_MAX_RATE_HZ &&
           (config->mode == HFV_MODE_AUTO || hfv_mode_name(config->mode)) &&
           hfv_waveforms_heard(config).count > 0 && is_valid_speech_rate(config->speech_rate_hz) &&
           config->lookahead_s >= 0 && config->lookahead_s <= HFV_RX_MAX_LOOKAHEAD_S &&
           hfv_phase_map_is_valid(&config->phase_map) && hfv_reading_is_valid(&config->reading) &&
           (!config->iq || is_valid_tuning(config));
}

static const hfv_channeliser *channeliser_for(const hfv_rx_config *config) {
    if (!config->iq) return &hfv_audio_channeliser;
    return isnan(config->dial_offset_hz) ? &hfv_scanner_channeliser : &hfv_dial_channeliser;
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
    rx->kind = channeliser_for(&full);
    rx->channeliser = rx->kind->create(&full);
    if (!rx->channeliser) {
        free(rx);
        return HFV_ERR_MEMORY;
    }
    rx->kind->start(rx->channeliser, 0);
    *out = rx;
    return HFV_OK;
}

void hfv_rx_push(hfv_rx *rx, const float *samples, size_t count) {
    rx->samples += count;
    rx->kind->push(rx->channeliser, samples, count);
}

bool hfv_rx_is_busy(const hfv_rx *rx) {
    return rx->kind->is_busy && rx->kind->is_busy(rx->channeliser);
}

void hfv_rx_finish(hfv_rx *rx) {
    rx->kind->finish(rx->channeliser);
    rx->kind->start(rx->channeliser, (double)rx->samples / rx->rate_hz);
}

void hfv_rx_destroy(hfv_rx *rx) {
    if (!rx) return;
    rx->kind->destroy(rx->channeliser);
    free(rx);
}
