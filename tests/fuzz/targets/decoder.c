/* Every vocoder's decoder. The first byte chooses it; then come bits, log-ratios and losses. */
#include "tests/fuzz/harness.h"

#include <hfvoice/vocoder.h>

enum { MAX_RUN = 256 };
enum { STEP_BITS, STEP_MILD_RATIOS, STEP_ANY_RATIOS, STEP_LOSS_OR_END, STEP_KINDS };

static void take_step(hfv_decoder *decoder, fuzz_input *input) {
    const uint8_t kind = fuzz_take_byte(input) % STEP_KINDS, count = fuzz_take_byte(input);
    uint8_t bits[MAX_RUN], byte = 0;
    float ratios[MAX_RUN];
    for (size_t i = 0; i < count && kind != STEP_LOSS_OR_END; i++) {
        if (i % 8 == 0 && kind != STEP_ANY_RATIOS) byte = fuzz_take_byte(input);
        bits[i] = byte >> (7 - i % 8) & 1;
        ratios[i] =
            kind == STEP_ANY_RATIOS ? fuzz_take_float(input) : (float)(bits[i] ? -byte : byte) / 16;
    }
    if (kind == STEP_BITS)
        hfv_decoder_push(decoder, bits, count);
    else if (kind != STEP_LOSS_OR_END)
        hfv_decoder_push_soft(decoder, ratios, count);
    else if (count < 200)
        hfv_decoder_push_lost(decoder, count % 8);
    else
        hfv_decoder_finish(decoder);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size};
    hfv_decoder_config config;
    hfv_decoder_config_init(&config, sizeof config);
    const uint8_t choice = fuzz_take_byte(&input);
    config.codec = (hfv_codec)(choice % (HFV_CODEC_ULAW + 1));
    config.cvsd_rate_bps = 8000 + 200 * choice;
    config.on_speech = fuzz_check_speech;
    hfv_decoder *decoder;
    FUZZ_REQUIRE(hfv_decoder_create(&config, &decoder) == HFV_OK);
    while (input.size > 0) take_step(decoder, &input);
    hfv_decoder_finish(decoder);
    hfv_decoder_destroy(decoder);
    return 0;
}
