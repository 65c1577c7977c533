/* speech -> vocoder -> (mode 800: chain) -> modulator -> clipper */
#include "link/stanag4197/stanag4197.h"

#include "dsp/random.h"
#include "link/modes.h"
#include "link/stanag4197/chain_layout.h"
#include "modem/clipper.h"
#include "modem/stanag4197/modulator.h"

#include <hfvoice/chain.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert((int)HFV_VOICE_SAMPLES <= (int)HFV_CLIPPER_BLOCK, "the clipper takes whole frames");

/* Assumed: the standard does not give the control word's values. */
enum { CONTROL_2400 = 0, CONTROL_800 = 1 };

typedef struct {
    hfv_bch_message message;
    hfv_encoder *vocoder;
    hfv_chain_encoder *chain; /* NULL in mode 2400. */
    hfv_chain_reading chain_reading;
    int64_t symbols; /* Sent by the chain so far. */
    hfv_modulator *modulator;
    hfv_clipper *clipper; /* NULL for the exact signal. */
} transmitter;

static void to_clipper(void *user, const float complex *samples, size_t count) {
    hfv_clipper_push(((transmitter *)user)->clipper, samples, count);
}

static void to_modulator(void *user, const uint8_t *bits, size_t count) {
    for (size_t i = 0; i < count; i += HFV_FRAME_BITS)
        hfv_modulator_push(((transmitter *)user)->modulator, bits + i);
}

/* The chain's encoder keeps to our reading, so another is made from its output. */
static void from_chain(void *user, const uint8_t *bits, size_t count) {
    transmitter *tx = user;
    const hfv_chain_reading *reading = &tx->chain_reading;
    hfv_random random = hfv_random_start((uint64_t)tx->symbols, 0);
    for (const uint8_t *frame = bits; frame < bits + count; frame += HFV_FRAME_BITS) {
        uint8_t sent[HFV_FRAME_BITS];
        for (int i = 0; i < HFV_FRAME_BITS; i++) {
            const bool fill = hfv_symbol_is_fill(tx->symbols + i / HFV_RS_SYMBOL_BITS);
            const bool one = reading->fill ? reading->fill < 0 : hfv_random_bits(&random) & 1;
            sent[hfv_chain_place(reading, i)] = fill ? one : frame[i];
        }
        tx->symbols += HFV_FRAME_SYMBOLS;
        hfv_modulator_push(tx->modulator, sent);
    }
}

static void to_chain(void *user, const uint8_t *bits, size_t count) {
    for (size_t i = 0; i < count; i += HFV_FRAME_BITS)
        hfv_chain_encoder_push(((transmitter *)user)->chain, bits + i);
}

static bool make_coders(transmitter *tx, const hfv_tx_config *config) {
    const bool chained = config->mode == HFV_MODE_800;
    hfv_encoder_config vocoder;
    hfv_encoder_config_init(&vocoder, sizeof vocoder);
    vocoder.codec = hfv_mode_info_of(config->mode)->codec;
    vocoder.level_control = config->level_control;
    vocoder.limiter = config->limiter;
    vocoder.on_bits = chained ? to_chain : to_modulator;
    vocoder.user = tx;
    const hfv_chain_encoder_config chain = {sizeof chain, from_chain, tx};
    tx->chain_reading = hfv_chain_reading_of(&config->reading);
    return hfv_encoder_create(&vocoder, &tx->vocoder) == HFV_OK &&
           (!chained || hfv_chain_encoder_create(&chain, &tx->chain) == HFV_OK);
}

static bool make_modem(transmitter *tx, const hfv_waveform_tx_setup *setup) {
    const bool clip = setup->config->clip;
    hfv_modulator_config modulator = {.phase_map = setup->config->phase_map,
                                      .reading = setup->config->reading,
                                      .ceiling = clip ? setup->ceiling : INFINITY,
                                      .on_samples = clip ? to_clipper : setup->on_samples,
                                      .user = clip ? tx : setup->user};
    hfv_reading_apply_map(&modulator.reading, &modulator.phase_map);
    tx->modulator = hfv_modulator_create(&modulator);
    const hfv_clipper_band band = {HFV_CENTER_HZ, 1390};
    if (clip)
        tx->clipper = hfv_clipper_create(setup->ceiling, band, setup->on_samples, setup->user);
    return tx->modulator && (tx->clipper || !clip);
}

static void destroy(void *self) {
    transmitter *tx = self;
    hfv_encoder_destroy(tx->vocoder);
    hfv_chain_encoder_destroy(tx->chain);
    hfv_modulator_destroy(tx->modulator);
    hfv_clipper_destroy(tx->clipper);
    free(tx);
}

static void *create(const hfv_waveform_tx_setup *setup) {
    const hfv_tx_config *config = setup->config;
    transmitter *tx = calloc(1, sizeof *tx);
    if (!tx) return NULL;
    const int own_control = config->mode == HFV_MODE_800 ? CONTROL_800 : CONTROL_2400;
    tx->message.control = config->control < 0 ? own_control : config->control;
    memcpy(tx->message.mi, config->mi, sizeof config->mi);
    if (make_coders(tx, config) && make_modem(tx, setup)) return tx;
    destroy(tx);
    return NULL;
}

static void begin(void *self) {
    transmitter *tx = self;
    tx->symbols = 0;
    hfv_modulator_begin(tx->modulator, &tx->message);
}

static void push_speech(void *self, const float *speech, size_t count) {
    const transmitter *tx = self;
    hfv_encoder_push(tx->vocoder, speech, count);
}

static void push_frame(void *self, const uint8_t bits[HFV_FRAME_BITS]) {
    const transmitter *tx = self;
    (tx->chain ? to_chain : to_modulator)(self, bits, HFV_FRAME_BITS);
}

static void end(void *self) {
    const transmitter *tx = self;
    hfv_encoder_finish(tx->vocoder);
    if (tx->chain) hfv_chain_encoder_finish(tx->chain);
    if (tx->clipper) hfv_clipper_finish(tx->clipper);
}

const hfv_waveform_transmitter hfv_stanag4197_transmitter = {
    .rate_hz = HFV_MODEM_RATE_HZ,
    .exact_ceiling = 6.244997998398398, /* The root of 39: all the tones peak together. */
    .create = create,
    .begin = begin,
    .push_speech = push_speech,
    .push_frame = push_frame,
    .end = end,
    .destroy = destroy};
