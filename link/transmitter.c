/* speech -> resampler -> the mode's waveform -> exciter */
#include <hfvoice/transmitter.h>

#include "dsp/config.h"
#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "link/exciter.h"
#include "link/modes.h"

#include <stdlib.h>

enum { MAX_CONTROL = 15, SPEECH_BLOCK = 512 };

struct hfv_tx {
    bool sending;
    hfv_resampler *resampler; /* To the mode's own rate of speech. */
    const hfv_waveform_transmitter *methods;
    void *waveform;
    hfv_exciter *exciter;
};

static void to_waveform(void *user, const float *speech, size_t count) {
    const hfv_tx *tx = user;
    tx->methods->push_speech(tx->waveform, speech, count);
}

static void to_exciter(void *user, const float complex *samples, size_t count) {
    hfv_exciter_push(((hfv_tx *)user)->exciter, samples, count);
}

void hfv_tx_config_init(hfv_tx_config *config, size_t size) {
    const hfv_tx_config defaults = {.mode = HFV_MODE_2400,
                                    .rate_hz = 48000,
                                    .sideband = HFV_SIDEBAND_UPPER,
                                    .peak_dbfs = -6,
                                    .clip = true,
                                    .control = -1,
                                    .phase_map = hfv_default_phase_map(),
                                    .level_control = true,
                                    .limiter = true,
                                    .speech_rate_hz = HFV_SPEECH_RATE_HZ};
    hfv_config_fill(config, size, &defaults, sizeof defaults);
}

static bool tones_fit_stream(const hfv_tx_config *config) {
    if (config->sideband != HFV_SIDEBAND_UPPER && config->sideband != HFV_SIDEBAND_LOWER)
        return false;
    const hfv_waveform *waveform = hfv_waveform_of(config->mode);
    const double side = config->sideband == HFV_SIDEBAND_LOWER ? -1 : 1;
    const double center_hz = config->dial_offset_hz + side * waveform->center_hz;
    return fabs(center_hz) + waveform->width_hz / 2 <= config->rate_hz / 2;
}

static bool is_valid(const hfv_tx_config *config) {
    return hfv_mode_info_of(config->mode) && config->rate_hz >= HFV_MIN_RATE_HZ &&
           config->rate_hz <= HFV_MAX_RATE_HZ &&
           (config->speech_rate_hz == HFV_SPEECH_RATE_HZ ||
            config->speech_rate_hz == HFV_WIDE_SPEECH_RATE_HZ) &&
           isfinite(config->peak_dbfs) && config->peak_dbfs <= 0 && config->control >= -1 &&
           config->control <= MAX_CONTROL && hfv_phase_map_is_valid(&config->phase_map) &&
           hfv_reading_is_valid(&config->reading) && config->on_samples &&
           (!config->iq || tones_fit_stream(config));
}

static bool make_parts(hfv_tx *tx, const hfv_tx_config *config) {
    const hfv_mode_info *mode = hfv_mode_info_of(config->mode);
    tx->methods = mode->waveform->transmitter;
    const float ceiling =
        (float)(config->clip ? hfv_db_to_amplitude(mode->crest_db) : tx->methods->exact_ceiling);
    tx->waveform = tx->methods->create(&(hfv_waveform_tx_setup){config, ceiling, to_exciter, tx});
    tx->exciter = hfv_exciter_create(config, tx->methods->rate_hz, ceiling);
    const hfv_resampler_config resampling = {.in_rate_hz = config->speech_rate_hz,
                                             .out_rate_hz = mode->speech_rate_hz,
                                             .live = config->live,
                                             .on_samples = to_waveform,
                                             .user = tx};
    return tx->waveform && tx->exciter &&
           hfv_resampler_create(&resampling, &tx->resampler) == HFV_OK;
}

hfv_status hfv_tx_create(const hfv_tx_config *config, hfv_tx **out) {
    if (!out) return HFV_ERR_ARGUMENT;
    *out = NULL;
    hfv_tx_config full;
    hfv_tx_config_init(&full, sizeof full);
    if (!hfv_config_overlay(&full, sizeof full, config) || !is_valid(&full))
        return HFV_ERR_ARGUMENT;
    hfv_tx *tx = calloc(1, sizeof *tx);
    if (!tx || !make_parts(tx, &full)) {
        hfv_tx_destroy(tx);
        return HFV_ERR_MEMORY;
    }
    *out = tx;
    return HFV_OK;
}

hfv_status hfv_tx_begin(hfv_tx *tx) {
    if (!tx) return HFV_ERR_ARGUMENT;
    if (tx->sending) return HFV_ERR_STATE;
    tx->sending = true;
    tx->methods->begin(tx->waveform);
    return HFV_OK;
}

hfv_status hfv_tx_push_speech(hfv_tx *tx, const float *speech, size_t count) {
    if (!tx || (!speech && count > 0)) return HFV_ERR_ARGUMENT;
    if (!tx->sending) return HFV_ERR_STATE;
    float safe[SPEECH_BLOCK];
    for (size_t at = 0; at < count; at += SPEECH_BLOCK) {
        const size_t length = hfv_min_size(count - at, SPEECH_BLOCK);
        for (size_t i = 0; i < length; i++) safe[i] = hfv_safe_sample(speech[at + i]);
        hfv_resampler_push(tx->resampler, safe, length);
    }
    return HFV_OK;
}

hfv_status hfv_tx_push_frame(hfv_tx *tx, const uint8_t bits[HFV_FRAME_BITS]) {
    if (!tx || !bits) return HFV_ERR_ARGUMENT;
    if (!tx->sending || !tx->methods->push_frame) return HFV_ERR_STATE;
    tx->methods->push_frame(tx->waveform, bits);
    return HFV_OK;
}

hfv_status hfv_tx_end(hfv_tx *tx) {
    if (!tx) return HFV_ERR_ARGUMENT;
    if (!tx->sending) return HFV_ERR_STATE;
    hfv_resampler_finish(tx->resampler);
    tx->methods->end(tx->waveform);
    hfv_exciter_finish(tx->exciter);
    tx->sending = false;
    return HFV_OK;
}

void hfv_tx_destroy(hfv_tx *tx) {
    if (!tx) return;
    hfv_resampler_destroy(tx->resampler);
    if (tx->waveform) tx->methods->destroy(tx->waveform);
    hfv_exciter_destroy(tx->exciter);
    free(tx);
}
