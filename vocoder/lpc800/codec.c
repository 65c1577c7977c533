/* The 800 bit/s vocoder of STANAG 4479. */
#include "vocoder/lpc800/reader.h"
#include "vocoder/lpc800/writer.h"

const hfv_lpc_format hfv_lpc800_format = {
    .frames = HFV_LPC800_FRAMES,
    .emphasis = {.taps = {-1.2f, 0.4f}},                                 /* Annex B, 3.2. */
    .output_filter = {.zeros = {-1.9998f, 1}, .poles = {-1.75f, 0.78f}}, /* The rest of 9.2. */
    .loudest_rms = 468,
    .encode = hfv_lpc800_encode,
    .reader_size = sizeof(hfv_lpc800_reader),
    .reader_init = hfv_lpc800_reader_init,
    .read = hfv_lpc800_read,
};

static hfv_status create_encoder(const hfv_encoder_config *config, void **state) {
    return hfv_lpc_encoder_create(&hfv_lpc800_format, config, state);
}

static hfv_status create_decoder(const hfv_decoder_config *config, void **state) {
    return hfv_lpc_decoder_create(&hfv_lpc800_format, config, state);
}

const hfv_codec_methods hfv_lpc800_codec = HFV_LPC_METHODS(create_encoder, create_decoder);
