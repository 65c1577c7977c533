#include "link/neural/speech_decoder.h"

#include "dsp/maths.h"
#include "vocoder/neural/latents.h"
#include "vocoder/neural/speech_synthesiser.h"

#include <stdlib.h>

/* Steps of amplitude in each frame. With nothing to go on, the decoder would mumble. */
static const float fade_out = 0.1f, fade_in = 0.34f;

struct hfv_speech_decoder {
    hfv_speech_synthesiser *synthesiser;
    hfv_network network;
    int waited;
    float gain;
};

static void start(hfv_speech_decoder *decoder) {
    hfv_network_start(&decoder->network, &hfv_decoder_model);
    decoder->waited = 0;
    decoder->gain = 1;
}

hfv_speech_decoder *hfv_speech_decoder_create(hfv_samples_fn *on_speech, void *user) {
    hfv_speech_decoder *decoder = malloc(sizeof *decoder);
    if (!decoder) return NULL;
    start(decoder);
    decoder->synthesiser = hfv_speech_synthesiser_create(on_speech, user);
    if (decoder->synthesiser) return decoder;
    free(decoder);
    return NULL;
}

void hfv_speech_decoder_destroy(hfv_speech_decoder *decoder) {
    if (!decoder) return;
    hfv_speech_synthesiser_destroy(decoder->synthesiser);
    free(decoder);
}

void hfv_speech_decoder_push(hfv_speech_decoder *decoder, const hfv_ofdm_symbol *symbol,
                             bool is_lost) {
    static const hfv_ofdm_data nothing;
    const hfv_ofdm_data *now = symbol ? &symbol->now : &nothing;
    const hfv_ofdm_data *before = symbol ? &symbol->before : &nothing;
    hfv_features block[HFV_BLOCK_FRAMES];
    hfv_latents_decode(&decoder->network, (hfv_heard_latents){now->data, now->trust},
                       (hfv_heard_latents){before->data, before->trust}, block);
    if (decoder->waited < HFV_DECODER_WAIT) {
        decoder->waited++;
        return;
    }
    for (int frame = 0; frame < HFV_BLOCK_FRAMES; frame++) {
        decoder->gain = hfv_clampf(decoder->gain + (is_lost ? -fade_out : fade_in), 0, 1);
        hfv_speech_synthesiser_push(decoder->synthesiser, &block[frame], decoder->gain);
    }
}

void hfv_speech_decoder_finish(hfv_speech_decoder *decoder, bool was_cut) {
    for (int i = 0; was_cut && i < HFV_DECODER_WAIT; i++)
        hfv_speech_decoder_push(decoder, NULL, i > 0 || decoder->gain < 1);
    hfv_speech_synthesiser_finish(decoder->synthesiser);
    start(decoder);
}
