#include "vocoder/lpc/analyser.h"
#include "vocoder/lpc/format.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const hfv_lpc_format *format;
    hfv_encoder_config config;
    hfv_lpc_bands bands;
    hfv_lpc_analyser analyser;
    hfv_lpc_target targets[HFV_LPC_MOST_FRAMES];
    int target_count;
    uint64_t samples_taken, blocks_sent;
} lpc_encoder;

static void start_stream(lpc_encoder *encoder) {
    hfv_level_control level_control;
    hfv_level_control_init(&level_control, encoder->config.level_control, encoder->config.limiter,
                           logf(encoder->format->loudest_rms));
    hfv_lpc_analyser_init(&encoder->analyser, &encoder->format->emphasis, &level_control);
    encoder->target_count = 0;
    encoder->samples_taken = encoder->blocks_sent = 0;
}

hfv_status hfv_lpc_encoder_create(const hfv_lpc_format *format, const hfv_encoder_config *config,
                                  void **state) {
    lpc_encoder *encoder = malloc(sizeof *encoder);
    if (!encoder || !hfv_lpc_bands_open(&encoder->bands)) {
        free(encoder);
        return HFV_ERR_MEMORY;
    }
    encoder->format = format;
    encoder->config = *config;
    start_stream(encoder);
    *state = encoder;
    return HFV_OK;
}

/* Takes at most one frame's samples, and returns how many. */
static size_t advance(lpc_encoder *encoder, const float *speech, size_t count) {
    const size_t taken = hfv_lpc_analyser_take(&encoder->analyser, speech, count);
    if (hfv_lpc_analyser_run(&encoder->analyser, &encoder->bands,
                             &encoder->targets[encoder->target_count]) &&
        ++encoder->target_count == encoder->format->frames) {
        uint8_t bits[HFV_LPC_CODED_BITS];
        encoder->format->encode(&encoder->bands, encoder->targets, encoder->blocks_sent++, bits);
        encoder->target_count = 0;
        encoder->config.on_bits(encoder->config.user, bits, HFV_LPC_CODED_BITS);
    }
    return taken;
}

void hfv_lpc_encoder_push(void *state, const float *speech, size_t count) {
    lpc_encoder *encoder = state;
    encoder->samples_taken += count;
    for (size_t done = 0; done < count;) done += advance(encoder, speech + done, count - done);
}

void hfv_lpc_encoder_finish(void *state) {
    static const float silence[HFV_LPC_FRAME];
    lpc_encoder *encoder = state;
    const uint64_t block_samples = (uint64_t)encoder->format->frames * HFV_LPC_FRAME;
    while (encoder->blocks_sent * block_samples < encoder->samples_taken)
        advance(encoder, silence, HFV_LPC_FRAME);
    start_stream(encoder);
}

void hfv_lpc_encoder_destroy(void *state) {
    lpc_encoder *encoder = state;
    hfv_lpc_bands_close(&encoder->bands);
    free(encoder);
}
