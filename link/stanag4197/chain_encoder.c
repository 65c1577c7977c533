#include <hfvoice/chain.h>

#include "dsp/config.h"
#include "link/stanag4197/chain_layout.h"

#include <stdlib.h>

struct hfv_chain_encoder {
    hfv_chain_encoder_config config;
    hfv_interleaver interleaver;
};

void hfv_chain_encoder_config_init(hfv_chain_encoder_config *config, size_t size) {
    const hfv_chain_encoder_config defaults = {0};
    hfv_config_fill(config, size, &defaults, sizeof defaults);
}

hfv_status hfv_chain_encoder_create(const hfv_chain_encoder_config *config,
                                    hfv_chain_encoder **out) {
    if (!out) return HFV_ERR_ARGUMENT;
    *out = NULL;
    hfv_chain_encoder_config full = {0};
    if (!hfv_config_overlay(&full, sizeof full, config) || !full.on_bits) return HFV_ERR_ARGUMENT;
    *out = calloc(1, sizeof **out);
    if (!*out) return HFV_ERR_MEMORY;
    (*out)->config = full;
    return HFV_OK;
}

/* Zeros fill the last frame. */
static void send(hfv_chain_encoder *encoder, const uint8_t *symbols, int count) {
    for (int first = 0; first < count; first += HFV_FRAME_SYMBOLS) {
        uint8_t frame[HFV_FRAME_SYMBOLS] = {0}, bits[HFV_FRAME_BITS];
        for (int i = 0; i < HFV_FRAME_SYMBOLS && first + i < count; i++)
            frame[i] = hfv_interleave(&encoder->interleaver, symbols[first + i]);
        hfv_rs_unpack(frame, HFV_FRAME_SYMBOLS, bits);
        encoder->config.on_bits(encoder->config.user, bits, HFV_FRAME_BITS);
    }
}

void hfv_chain_encoder_push(hfv_chain_encoder *encoder, const uint8_t bits[HFV_FRAME_BITS]) {
    uint8_t word[HFV_RS_SYMBOLS];
    hfv_rs_pack(bits, HFV_RS_DATA_SYMBOLS, word);
    hfv_rs_encode(word);
    send(encoder, word, HFV_RS_SYMBOLS);
}

void hfv_chain_encoder_finish(hfv_chain_encoder *encoder) {
    uint8_t eot[HFV_EOT_SYMBOLS], symbol = 0;
    for (int i = 0; i < HFV_EOT_SYMBOLS; i++) eot[i] = symbol = hfv_next_eot_symbol(symbol);
    send(encoder, eot, HFV_EOT_SYMBOLS);
    encoder->interleaver = (hfv_interleaver){0};
}

void hfv_chain_encoder_destroy(hfv_chain_encoder *encoder) {
    free(encoder);
}
