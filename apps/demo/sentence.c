#include "apps/demo/sentence.h"

#include <limits.h>

/* The build makes this list from sentence.ulaw, which make-sentence.sh makes. */
static const uint8_t sentence[] = {
#include "demo_sentence.inc"
};

bool hfv_demo_sentence_play(hfv_samples_fn *on_speech, void *user, hfv_error *error) {
    hfv_decoder_config config;
    hfv_decoder_config_init(&config, sizeof config);
    config.codec = HFV_CODEC_ULAW;
    config.on_speech = on_speech;
    config.user = user;
    hfv_decoder *decoder;
    const hfv_status status = hfv_decoder_create(&config, &decoder);
    if (status != HFV_OK) return hfv_fail(error, "%s", hfv_status_text(status));
    for (size_t i = 0; i < sizeof sentence; i++) {
        uint8_t bits[CHAR_BIT];
        for (int bit = 0; bit < CHAR_BIT; bit++)
            bits[bit] = sentence[i] >> (CHAR_BIT - 1 - bit) & 1;
        hfv_decoder_push(decoder, bits, CHAR_BIT);
    }
    hfv_decoder_finish(decoder);
    hfv_decoder_destroy(decoder);
    return true;
}
