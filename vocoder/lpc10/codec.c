/* LPC-10 at 2400 bit/s, STANAG 4198. */
#include "vocoder/lpc10/reader.h"
#include "vocoder/lpc10/writer.h"

const hfv_lpc_format hfv_lpc10_format = {
    .frames = 1,
    .emphasis = {.taps = {-0.9375f, 0}, .level_is_emphasised = true}, /* Annex B. */
    .loudest_rms = 512,
    .encode = hfv_lpc10_encode,
    .reader_size = sizeof(hfv_lpc10_reader),
    .reader_init = hfv_lpc10_reader_init,
    .read = hfv_lpc10_read,
};

static hfv_status create_encoder(const hfv_encoder_config *config, void **state) {
    return hfv_lpc_encoder_create(&hfv_lpc10_format, config, state);
}

static hfv_status create_decoder(const hfv_decoder_config *config, void **state) {
    return hfv_lpc_decoder_create(&hfv_lpc10_format, config, state);
}

const hfv_codec_methods hfv_lpc10_codec = HFV_LPC_METHODS(create_encoder, create_decoder);
