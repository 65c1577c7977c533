/* The 4479 chain's decoder, on a true stream that the input cuts, splices and spoils. */
#include "tests/fuzz/harness.h"

#include "dsp/random.h"

#include <hfvoice/chain.h>

#include <string.h>

enum { SUPERFRAMES = 20, MAX_BITS = 8192, MAX_RUN = 4 * UINT8_MAX };

typedef struct {
    uint8_t bits[MAX_BITS];
    size_t count;
} bit_stream;

static void keep_bits(void *user, const uint8_t *bits, size_t count) {
    bit_stream *stream = user;
    FUZZ_REQUIRE(stream->count + count <= MAX_BITS);
    memcpy(stream->bits + stream->count, bits, count);
    stream->count += count;
}

static void encode(bit_stream *stream) {
    hfv_chain_encoder_config config;
    hfv_chain_encoder_config_init(&config, sizeof config);
    config.on_bits = keep_bits;
    config.user = stream;
    hfv_chain_encoder *encoder;
    FUZZ_REQUIRE(hfv_chain_encoder_create(&config, &encoder) == HFV_OK);
    hfv_random random = hfv_random_start(1, 0);
    for (int superframe = 0; superframe < SUPERFRAMES; superframe++) {
        uint8_t bits[HFV_FRAME_BITS];
        for (size_t i = 0; i < HFV_FRAME_BITS; i++) bits[i] = hfv_random_bits(&random) & 1;
        hfv_chain_encoder_push(encoder, bits);
    }
    hfv_chain_encoder_finish(encoder);
    hfv_chain_encoder_destroy(encoder);
}

static void check_superframe(void *user, const uint8_t *bits) {
    (void)user;
    for (size_t i = 0; bits && i < HFV_FRAME_BITS; i++) FUZZ_REQUIRE(bits[i] <= 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static bit_stream sent;
    if (sent.count == 0) encode(&sent);
    fuzz_input input = {data, size};
    hfv_chain_decoder_config config;
    hfv_chain_decoder_config_init(&config, sizeof config);
    config.late_entry = fuzz_take_byte(&input) & 1;
    config.on_superframe = check_superframe;
    hfv_chain_decoder *decoder;
    FUZZ_REQUIRE(hfv_chain_decoder_create(&config, &decoder) == HFV_OK);
    hfv_random random = hfv_random_start(2, 0);
    for (size_t at = 0; input.size > 0;) {
        const size_t count = 4 * (size_t)fuzz_take_byte(&input);
        const uint8_t skip = fuzz_take_byte(&input);
        const double noise = fuzz_take_byte(&input) / 128.0;
        const float scale = skip & 1 ? fuzz_take_float(&input) : 4;
        if (skip == UINT8_MAX) hfv_chain_decoder_finish(decoder);
        at += skip / 2;
        float ratios[MAX_RUN];
        for (size_t i = 0; i < count; i++)
            ratios[i] = scale * (float)((sent.bits[at++ % sent.count] ? -1 : 1) +
                                        noise * hfv_random_gaussian(&random));
        hfv_chain_decoder_push(decoder, ratios, count);
    }
    hfv_chain_decoder_finish(decoder);
    hfv_chain_decoder_destroy(decoder);
    return 0;
}
