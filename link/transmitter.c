/* speech -> vocoder -> (mode 800: chain) -> modulator -> clipper -> exciter */
#include <hfvoice/transmitter.h>

#include "dsp/config.h"
#include "dsp/maths.h"
#include "link/exciter.h"
#include "modem/clipper.h"

#include <hfvoice/chain.h>

#include <stdlib.h>
#include <string.h>

/* Assumed: the standard does not give the control word's values. */
enum { CONTROL_2400 = 0, CONTROL_800 = 1, MAX_CONTROL = 15 };

/* Mode 800 works where the noise is as strong as the signal, so it can bear more distortion. */
static const double crest_2400_db = 4.8, crest_800_db = 3.3;

struct hfv_tx {
    hfv_bch_message message;
    bool sending;
    hfv_encoder *vocoder;
    hfv_chain_encoder *chain; /* NULL in mode 2400. */
    hfv_modulator *modulator;
    hfv_clipper *clipper; /* NULL for the exact signal. */
    hfv_exciter *exciter;
};

static void to_exciter(void *user, const float complex *samples, size_t count) {
    hfv_exciter_push(((hfv_tx *)user)->exciter, samples, count);
}

static void to_clipper(void *user, const float complex *samples, size_t count) {
    hfv_clipper_push(((hfv_tx *)user)->clipper, samples, count);
}

static void to_modulator(void *user, const uint8_t *bits, size_t count) {
    for (size_t i = 0; i < count; i += HFV_FRAME_BITS)
        hfv_modulator_push(((hfv_tx *)user)->modulator, bits + i);
}

static void to_chain(void *user, const uint8_t *bits, size_t count) {
    for (size_t i = 0; i < count; i += HFV_FRAME_BITS)
        hfv_chain_encoder_push(((hfv_tx *)user)->chain, bits + i);
}

void hfv_tx_config_init(hfv_tx_config *config, size_t size) {
    const hfv_tx_config defaults = {.mode = HFV_MODE_2400,
                                    .rate_hz = 48000,
                                    .sideband = HFV_SIDEBAND_UPPER,
                                    .peak_dbfs = -6,
                                    .clip = true,
                                    .control = -1,
                                    .phase_map = HFV_DEFAULT_PHASE_MAP,
                                    .level_control = true,
                                    .limiter = true};
    hfv_config_fill(config, size, &defaults, sizeof defaults);
}

static bool tones_fit_stream(const hfv_tx_config *config) {
    if (config->sideband != HFV_SIDEBAND_UPPER && config->sideband != HFV_SIDEBAND_LOWER)
        return false;
    const double side = config->sideband == HFV_SIDEBAND_LOWER ? -1 : 1;
    const double center_hz = config->dial_offset_hz + side * HFV_CENTER_HZ;
    return fabs(center_hz) + HFV_TONES * HFV_TONE_SPACING_HZ / 2 <= config->rate_hz / 2;
}

static bool is_valid(const hfv_tx_config *config) {
    return (config->mode == HFV_MODE_2400 || config->mode == HFV_MODE_800) &&
           config->rate_hz >= HFV_MIN_RATE_HZ && config->rate_hz <= HFV_MAX_RATE_HZ &&
           isfinite(config->peak_dbfs) && config->peak_dbfs <= 0 && config->control >= -1 &&
           config->control <= MAX_CONTROL && hfv_phase_map_is_valid(&config->phase_map) &&
           config->on_samples && (!config->iq || tones_fit_stream(config));
}

static hfv_status make_coders(hfv_tx *tx, const hfv_tx_config *config) {
    const bool chained = config->mode == HFV_MODE_800;
    hfv_encoder_config vocoder;
    hfv_encoder_config_init(&vocoder, sizeof vocoder);
    vocoder.codec = chained ? HFV_CODEC_LPC800 : HFV_CODEC_LPC10;
    vocoder.level_control = config->level_control;
    vocoder.limiter = config->limiter;
    vocoder.on_bits = chained ? to_chain : to_modulator;
    vocoder.user = tx;
    const hfv_status status = hfv_encoder_create(&vocoder, &tx->vocoder);
    if (status != HFV_OK || !chained) return status;
    const hfv_chain_encoder_config chain = {sizeof chain, to_modulator, tx};
    return hfv_chain_encoder_create(&chain, &tx->chain);
}

static hfv_status make_modem(hfv_tx *tx, const hfv_tx_config *config) {
    const double crest_db = config->mode == HFV_MODE_800 ? crest_800_db : crest_2400_db;
    /* The exact signal needs room for all its tones to peak together. */
    const float ceiling = (float)(config->clip ? hfv_db_to_amplitude(crest_db) : sqrt(HFV_TONES));
    const hfv_modulator_config modulator = {.phase_map = config->phase_map,
                                            .ceiling = config->clip ? ceiling : INFINITY,
                                            .on_samples = config->clip ? to_clipper : to_exciter,
                                            .user = tx};
    tx->modulator = hfv_modulator_create(&modulator);
    if (config->clip) tx->clipper = hfv_clipper_create(ceiling, to_exciter, tx);
    tx->exciter = hfv_exciter_create(config, ceiling);
    return tx->modulator && (tx->clipper || !config->clip) && tx->exciter ? HFV_OK : HFV_ERR_MEMORY;
}

hfv_status hfv_tx_create(const hfv_tx_config *config, hfv_tx **out) {
    if (!out) return HFV_ERR_ARGUMENT;
    *out = NULL;
    hfv_tx_config full;
    hfv_tx_config_init(&full, sizeof full);
    if (!hfv_config_overlay(&full, sizeof full, config) || !is_valid(&full))
        return HFV_ERR_ARGUMENT;
    hfv_tx *tx = calloc(1, sizeof *tx);
    if (!tx) return HFV_ERR_MEMORY;
    const int own_control = full.mode == HFV_MODE_800 ? CONTROL_800 : CONTROL_2400;
    tx->message.control = full.control < 0 ? own_control : full.control;
    memcpy(tx->message.mi, full.mi, sizeof full.mi);

    hfv_status status = make_coders(tx, &full);
    if (status == HFV_OK) status = make_modem(tx, &full);
    if (status == HFV_OK)
        *out = tx;
    else
        hfv_tx_destroy(tx);
    return status;
}

hfv_status hfv_tx_begin(hfv_tx *tx) {
    if (!tx) return HFV_ERR_ARGUMENT;
    if (tx->sending) return HFV_ERR_STATE;
    tx->sending = true;
    hfv_modulator_begin(tx->modulator, &tx->message);
    return HFV_OK;
}

hfv_status hfv_tx_push_speech(hfv_tx *tx, const float *speech, size_t count) {
    if (!tx || (!speech && count > 0)) return HFV_ERR_ARGUMENT;
    if (!tx->sending) return HFV_ERR_STATE;
    hfv_encoder_push(tx->vocoder, speech, count);
    return HFV_OK;
}

hfv_status hfv_tx_push_frame(hfv_tx *tx, const uint8_t bits[HFV_FRAME_BITS]) {
    if (!tx || !bits) return HFV_ERR_ARGUMENT;
    if (!tx->sending) return HFV_ERR_STATE;
    (tx->chain ? to_chain : to_modulator)(tx, bits, HFV_FRAME_BITS);
    return HFV_OK;
}

hfv_status hfv_tx_end(hfv_tx *tx) {
    if (!tx) return HFV_ERR_ARGUMENT;
    if (!tx->sending) return HFV_ERR_STATE;
    hfv_encoder_finish(tx->vocoder);
    if (tx->chain) hfv_chain_encoder_finish(tx->chain);
    if (tx->clipper) hfv_clipper_finish(tx->clipper);
    hfv_exciter_finish(tx->exciter);
    tx->sending = false;
    return HFV_OK;
}

void hfv_tx_destroy(hfv_tx *tx) {
    if (!tx) return;
    hfv_encoder_destroy(tx->vocoder);
    hfv_chain_encoder_destroy(tx->chain);
    hfv_modulator_destroy(tx->modulator);
    hfv_clipper_destroy(tx->clipper);
    hfv_exciter_destroy(tx->exciter);
    free(tx);
}
