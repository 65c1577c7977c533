#include "vocoder/ulaw/ulaw.h"

#include "dsp/maths.h"
#include "vocoder/input_filter.h"

#include <stdlib.h>

enum {
    CODE_BITS = 8,
    NEGATIVE = 0x80,           /* 5.1.3.4.2, before the code is inverted */
    BIAS = 33,                 /* Puts the ends of the segments on powers of two. */
    LARGEST = 8158,            /* Table I */
    IN_PLACE_OF_ALL_ZERO = 0x2 /* 5.1.3.4.4 */
};

uint8_t hfv_ulaw_compress(float sample) {
    const unsigned biased = (unsigned)hfv_minf(fabsf(sample) * HFV_ULAW_FULL_SCALE, LARGEST) + BIAS;
    unsigned segment = 0;
    while (biased >> (segment + 6)) segment++;
    const unsigned level = (biased >> (segment + 1)) & 15;
    const uint8_t code = (uint8_t) ~((sample < 0 ? NEGATIVE : 0) | segment << 4 | level);
    return code ? code : IN_PLACE_OF_ALL_ZERO;
}

float hfv_ulaw_expand(uint8_t code) {
    const int plain = code ^ 0xFF, segment = plain >> 4 & 7, level = plain & 15;
    const int midpoint = ((2 * level + BIAS) << segment) - BIAS;
    return (float)(plain & NEGATIVE ? -midpoint : midpoint) / HFV_ULAW_FULL_SCALE;
}

typedef struct {
    hfv_encoder_config config;
    hfv_input_filter filter;
} ulaw_encoder;

static void encode_filtered(void *user, const float *speech, size_t count) {
    const ulaw_encoder *encoder = user;
    uint8_t bits[HFV_CODEC_BLOCK * CODE_BITS];
    for (size_t i = 0; i < count; i++) {
        const uint8_t code = hfv_ulaw_compress(speech[i]);
        for (size_t k = 0; k < CODE_BITS; k++)
            bits[i * CODE_BITS + k] = code >> (CODE_BITS - 1 - k) & 1;
    }
    encoder->config.on_bits(encoder->config.user, bits, count * CODE_BITS);
}

static hfv_status encoder_create(const hfv_encoder_config *config, void **state) {
    ulaw_encoder *encoder = malloc(sizeof *encoder);
    if (!encoder) return HFV_ERR_MEMORY;
    encoder->config = *config;
    hfv_input_filter_init(&encoder->filter, encode_filtered, encoder);
    *state = encoder;
    return HFV_OK;
}

static void encoder_push(void *state, const float *speech, size_t count) {
    hfv_input_filter_push(&((ulaw_encoder *)state)->filter, speech, count);
}

static void encoder_finish(void *state) {
    hfv_input_filter_finish(&((ulaw_encoder *)state)->filter);
}

/* It has no filter: the standard's output filter belongs to the conversion to analogue. */
typedef struct {
    hfv_decoder_config config;
    uint8_t code;
    unsigned code_bits;
} ulaw_decoder;

static hfv_status decoder_create(const hfv_decoder_config *config, void **state) {
    ulaw_decoder *decoder = malloc(sizeof *decoder);
    if (!decoder) return HFV_ERR_MEMORY;
    *decoder = (ulaw_decoder){.config = *config};
    *state = decoder;
    return HFV_OK;
}

/* A bit of which nothing is known is taken as 1, since all ones is the code for silence. */
static void decoder_push(void *state, const float *log_ratios, size_t count, bool soft) {
    (void)soft;
    ulaw_decoder *decoder = state;
    float speech[HFV_CODEC_BLOCK / CODE_BITS];
    size_t made = 0;
    for (size_t i = 0; i < count; i++) {
        decoder->code = (uint8_t)(decoder->code << 1 | (log_ratios[i] <= 0));
        if (++decoder->code_bits < CODE_BITS) continue;
        decoder->code_bits = 0;
        speech[made++] = hfv_ulaw_expand(decoder->code);
    }
    if (made) decoder->config.on_speech(decoder->config.user, speech, made);
}

static void decoder_push_lost(void *state, size_t frames) {
    const ulaw_decoder *decoder = state;
    static const float silence[HFV_CODEC_BLOCK];
    for (size_t length; frames; frames -= length) {
        length = hfv_min_size(frames, HFV_COUNT(silence));
        decoder->config.on_speech(decoder->config.user, silence, length);
    }
}

static void decoder_finish(void *state) {
    ((ulaw_decoder *)state)->code_bits = 0;
}

const hfv_codec_methods hfv_ulaw_codec = {
    .frame_bits = CODE_BITS,
    .encoder = {encoder_create, encoder_push, encoder_finish, free},
    .decoder = {decoder_create, decoder_push, decoder_push_lost, decoder_finish, free},
};
