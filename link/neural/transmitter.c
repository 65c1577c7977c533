/* speech -> features -> encoder -> modulator, with the side channel beside them */
#include "link/neural/neural.h"

#include "link/neural/side_channel.h"
#include "modem/ofdm/modulator.h"
#include "vocoder/neural/latents.h"
#include "vocoder/neural/speech_analyser.h"

#include <stdlib.h>

typedef struct {
    hfv_speech_analyser *analyser;
    hfv_ofdm_modulator *modulator;
    uint8_t side_bits[HFV_SIDE_BITS];
    hfv_network encoder;
    int64_t samples, symbols;
} transmitter;

static void send_symbol(transmitter *tx, const float complex *data) {
    const uint8_t *side_bits =
        tx->side_bits + HFV_OFDM_SIDE_BITS * (tx->symbols % HFV_SIDE_SYMBOLS);
    hfv_ofdm_modulator_push(tx->modulator, tx->symbols++, data, side_bits);
}

static void send_block(void *user, const hfv_features block[HFV_BLOCK_FRAMES]) {
    transmitter *tx = user;
    float complex latents[HFV_LATENTS];
    hfv_latents_encode(&tx->encoder, block, latents);
    send_symbol(tx, latents);
}

static void destroy(void *self) {
    transmitter *tx = self;
    hfv_speech_analyser_destroy(tx->analyser);
    hfv_ofdm_modulator_destroy(tx->modulator);
    free(tx);
}

static void *create(const hfv_waveform_tx_setup *setup) {
    const hfv_tx_config *config = setup->config;
    transmitter *tx = calloc(1, sizeof *tx);
    if (!tx) return NULL;
    hfv_side_encode(config->mi, tx->side_bits);
    tx->analyser = hfv_speech_analyser_create(config->level_control, send_block, tx);
    tx->modulator = hfv_ofdm_modulator_create(config->clip ? setup->ceiling : 0, setup->on_samples,
                                              setup->user);
    if (tx->analyser && tx->modulator) return tx;
    destroy(tx);
    return NULL;
}

static void begin(void *self) {
    transmitter *tx = self;
    hfv_speech_analyser_restart(tx->analyser);
    hfv_network_start(&tx->encoder, &hfv_encoder_model);
    tx->samples = tx->symbols = 0;
}

static void push_speech(void *self, const float *speech, size_t count) {
    transmitter *tx = self;
    tx->samples += (int64_t)count;
    hfv_speech_analyser_push(tx->analyser, speech, count);
}

/* Silence carries the last word through the decoder's wait. */
static void end(void *self) {
    static const float silence[HFV_FEATURE_HOP];
    transmitter *tx = self;
    const int64_t blocks = (tx->samples + HFV_BLOCK_SAMPLES - 1) / HFV_BLOCK_SAMPLES;
    while (tx->symbols < blocks + HFV_DECODER_WAIT)
        hfv_speech_analyser_push(tx->analyser, silence, HFV_FEATURE_HOP);
    for (int i = 0; i < HFV_OFDM_END_SYMBOLS; i++) send_symbol(tx, NULL);
    hfv_ofdm_modulator_finish(tx->modulator);
}

const hfv_waveform_transmitter hfv_neural_transmitter = {.rate_hz = HFV_MODEM_RATE_HZ,
                                                         .exact_ceiling = 2,
                                                         .create = create,
                                                         .begin = begin,
                                                         .push_speech = push_speech,
                                                         .end = end,
                                                         .destroy = destroy};
