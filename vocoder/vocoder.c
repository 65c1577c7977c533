#include <hfvoice/vocoder.h>

#include "dsp/config.h"
#include "dsp/maths.h"
#include "vocoder/codec.h"

#include <stdlib.h>

struct hfv_encoder {
    const hfv_codec_encoder *methods;
    void *state;
};

struct hfv_decoder {
    const hfv_codec_decoder *methods;
    void *state;
};

static const hfv_codec_methods *const codecs[HFV_CODEC_ULAW + 1] = {
    [HFV_CODEC_LPC10] = &hfv_lpc10_codec,

    [HFV_CODEC_LPC800] = &hfv_lpc800_codec,

    [HFV_CODEC_APC] = &hfv_apc_codec,       [HFV_CODEC_CVSD] = &hfv_cvsd_codec,
    [HFV_CODEC_ULAW] = &hfv_ulaw_codec,
};

static const hfv_encoder_config encoder_defaults = {
    .codec = HFV_CODEC_LPC10, .cvsd_rate_bps = 16000, .level_control = true, .limiter = true};

static const hfv_decoder_config decoder_defaults = {.codec = HFV_CODEC_LPC10,
                                                    .cvsd_rate_bps = 16000};

static const hfv_codec_methods *find_codec(hfv_codec codec) {
    return (size_t)codec < HFV_COUNT(codecs) ? codecs[codec] : NULL;
}

size_t hfv_codec_frame_bits(hfv_codec codec) {
    const hfv_codec_methods *methods = find_codec(codec);
    return methods ? methods->frame_bits : 0;
}

void hfv_encoder_config_init(hfv_encoder_config *config, size_t size) {
    hfv_config_fill(config, size, &encoder_defaults, sizeof encoder_defaults);
}

hfv_status hfv_encoder_create(const hfv_encoder_config *config, hfv_encoder **out) {
    if (!out) return HFV_ERR_ARGUMENT;
    *out = NULL;
    hfv_encoder_config full = encoder_defaults;
    if (!hfv_config_overlay(&full, sizeof full, config)) return HFV_ERR_ARGUMENT;
    const hfv_codec_methods *codec = find_codec(full.codec);
    if (!codec || !full.on_bits) return HFV_ERR_ARGUMENT;

    hfv_encoder *encoder = malloc(sizeof *encoder);
    if (!encoder) return HFV_ERR_MEMORY;
    encoder->methods = &codec->encoder;
    const hfv_status status = encoder->methods->create(&full, &encoder->state);
    if (status == HFV_OK)
        *out = encoder;
    else
        free(encoder);
    return status;
}

void hfv_encoder_push(hfv_encoder *encoder, const float *speech, size_t count) {
    float block[HFV_CODEC_BLOCK];
    for (size_t done = 0; done < count; done += HFV_CODEC_BLOCK) {
        const size_t length = hfv_min_size(count - done, HFV_CODEC_BLOCK);
        for (size_t i = 0; i < length; i++) block[i] = hfv_safe_sample(speech[done + i]);
        encoder->methods->push(encoder->state, block, length);
    }
}

void hfv_encoder_finish(hfv_encoder *encoder) {
    encoder->methods->finish(encoder->state);
}

void hfv_encoder_destroy(hfv_encoder *encoder) {
    if (!encoder) return;
    encoder->methods->destroy(encoder->state);
    free(encoder);
}

void hfv_decoder_config_init(hfv_decoder_config *config, size_t size) {
    hfv_config_fill(config, size, &decoder_defaults, sizeof decoder_defaults);
}

hfv_status hfv_decoder_create(const hfv_decoder_config *config, hfv_decoder **out) {
    if (!out) return HFV_ERR_ARGUMENT;
    *out = NULL;
    hfv_decoder_config full = decoder_defaults;
    if (!hfv_config_overlay(&full, sizeof full, config)) return HFV_ERR_ARGUMENT;
    const hfv_codec_methods *codec = find_codec(full.codec);
    if (!codec || !full.on_speech) return HFV_ERR_ARGUMENT;

    hfv_decoder *decoder = malloc(sizeof *decoder);
    if (!decoder) return HFV_ERR_MEMORY;
    decoder->methods = &codec->decoder;
    const hfv_status status = decoder->methods->create(&full, &decoder->state);
    if (status == HFV_OK)
        *out = decoder;
    else
        free(decoder);
    return status;
}

void hfv_decoder_push(hfv_decoder *decoder, const uint8_t *bits, size_t count) {
    float block[HFV_CODEC_BLOCK];
    for (size_t done = 0; done < count; done += HFV_CODEC_BLOCK) {
        const size_t length = hfv_min_size(count - done, HFV_CODEC_BLOCK);
        for (size_t i = 0; i < length; i++) block[i] = bits[done + i] ? -1.0f : 1.0f;
        decoder->methods->push(decoder->state, block, length, false);
    }
}

static float safe_log_ratio(float log_ratio) {
    return isnan(log_ratio) ? 0 : hfv_clampf(log_ratio, -HFV_CODEC_CERTAIN, HFV_CODEC_CERTAIN);
}

void hfv_decoder_push_soft(hfv_decoder *decoder, const float *log_ratios, size_t count) {
    float block[HFV_CODEC_BLOCK];
    for (size_t done = 0; done < count; done += HFV_CODEC_BLOCK) {
        const size_t length = hfv_min_size(count - done, HFV_CODEC_BLOCK);
        for (size_t i = 0; i < length; i++) block[i] = safe_log_ratio(log_ratios[done + i]);
        decoder->methods->push(decoder->state, block, length, true);
    }
}

void hfv_decoder_push_lost(hfv_decoder *decoder, size_t frames) {
    decoder->methods->push_lost(decoder->state, frames);
}

void hfv_decoder_finish(hfv_decoder *decoder) {
    decoder->methods->finish(decoder->state);
}

void hfv_decoder_destroy(hfv_decoder *decoder) {
    if (!decoder) return;
    decoder->methods->destroy(decoder->state);
    free(decoder);
}
