/* APC/SQ at 9600 bit/s (MIL-STD-188-113, 5.4): the transmitter of Figure 8 and the receiver of
 * Figure 9, with the change between 8000 and 7600 samples a second. */
#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "vocoder/apc/analysis.h"
#include "vocoder/apc/quantiser.h"
#include "vocoder/apc/sync.h"
#include "vocoder/input_filter.h"

#include <stdlib.h>
#include <string.h>

_Static_assert((int)HFV_APC_WEIGHTING_HISTORY <= (int)HFV_APC_HISTORY, "one history serves both");

typedef struct {
    float inputs[2]; /* The newest first. */
    float speech[HFV_APC_HISTORY + HFV_APC_FRAME_SAMPLES];
    size_t filled; /* Of the frame. */
    hfv_apc_quantiser quantiser;
    bool sync;
} transmitter;

typedef struct {
    hfv_encoder_config config;
    hfv_input_filter filter; /* It also removes the dc bias (5.4.2.3). */
    hfv_resampler *resampler;
    transmitter transmitter;
} apc_encoder;

/* Coding noise circulates through both predictors, and with one bit a sample the best-fitting pair
 * can make it grow without end, as on a steady tone. So two weaker pairs are tried as well. */
static const struct {
    bool pitch;
    float damping;
} trials[] = {{true, 0.97f}, {true, 0.6f}, {false, 0.97f}};

static hfv_apc_frame choose_frame(transmitter *tx) {
    const float *speech = tx->speech + HFV_APC_HISTORY;
    const hfv_apc_weighting weighting = hfv_apc_weighting_for(speech);
    const hfv_apc_quantiser before = tx->quantiser;
    hfv_apc_frame pitched = {.sync = tx->sync}, best = pitched;
    hfv_apc_choose_pitch(speech, &pitched);
    float least_noise = INFINITY;
    for (size_t i = 0; i < HFV_COUNT(trials); i++) {
        if (!trials[i].pitch && pitched.tau == 0) continue; /* The same as the first. */
        hfv_apc_frame frame = trials[i].pitch ? pitched : (hfv_apc_frame){.sync = tx->sync};
        hfv_apc_quantiser quantiser = before;
        const float q1 = hfv_apc_choose_spectrum(speech, trials[i].damping, &frame);
        const float noise = hfv_apc_quantise(&quantiser, speech, &weighting, q1, &frame);
        if (noise >= least_noise) continue;
        least_noise = noise;
        best = frame;
        tx->quantiser = quantiser;
    }
    return best;
}

static void encode_frame(apc_encoder *encoder) {
    transmitter *tx = &encoder->transmitter;
    const hfv_apc_frame frame = choose_frame(tx);
    uint8_t bits[HFV_APC_FRAME_BITS];
    hfv_apc_frame_pack(&frame, bits);
    encoder->config.on_bits(encoder->config.user, bits, HFV_COUNT(bits));

    memmove(tx->speech, tx->speech + HFV_APC_FRAME_SAMPLES, HFV_APC_HISTORY * sizeof(float));
    tx->filled = 0;
    tx->sync = !tx->sync;
}

static void encode_resampled(void *user, const float *samples, size_t count) {
    apc_encoder *encoder = user;
    transmitter *tx = &encoder->transmitter;
    for (size_t i = 0; i < count; i++) {
        const float input = hfv_clampf(samples[i], -1, 1) * HFV_APC_FULL_SCALE;
        tx->speech[HFV_APC_HISTORY + tx->filled] =
            input + HFV_APC_EMPHASIS_1 * tx->inputs[0] + HFV_APC_EMPHASIS_2 * tx->inputs[1];
        tx->inputs[1] = tx->inputs[0];
        tx->inputs[0] = input;
        if (++tx->filled == HFV_APC_FRAME_SAMPLES) encode_frame(encoder);
    }
}

static hfv_status encoder_create(const hfv_encoder_config *config, void **state) {
    apc_encoder *encoder = calloc(1, sizeof *encoder);
    if (!encoder) return HFV_ERR_MEMORY;
    const hfv_resampler_config resampling = {.in_rate_hz = HFV_SPEECH_RATE_HZ,
                                             .out_rate_hz = HFV_APC_RATE_HZ,
                                             .on_samples = encode_resampled,
                                             .user = encoder};
    const hfv_status status = hfv_resampler_create(&resampling, &encoder->resampler);
    if (status != HFV_OK) {
        free(encoder);
        return status;
    }
    encoder->config = *config;
    hfv_input_filter_init(&encoder->filter, hfv_input_filter_to_resampler, encoder->resampler);
    *state = encoder;
    return HFV_OK;
}

static void encoder_push(void *state, const float *speech, size_t count) {
    hfv_input_filter_push(&((apc_encoder *)state)->filter, speech, count);
}

static void encoder_finish(void *state) {
    apc_encoder *encoder = state;
    hfv_input_filter_finish(&encoder->filter);
    hfv_resampler_finish(encoder->resampler);
    while (encoder->transmitter.filled) encode_resampled(encoder, &(float){0}, 1);
    encoder->transmitter = (transmitter){0};
}

static void encoder_destroy(void *state) {
    hfv_resampler_destroy(((apc_encoder *)state)->resampler);
    free(state);
}

typedef struct {
    hfv_apc_synthesiser synthesiser;
    hfv_apc_model model; /* The last frame's. */
    float outputs[2];    /* The newest first. */
} receiver;

typedef struct {
    hfv_apc_sync sync;
    receiver receiver;
    hfv_resampler *resampler;
} apc_decoder;

/* With no error signal, the last pitch period repeats and fades. */
static void conceal(hfv_apc_model *model) {
    const float most_alpha = 0.8f;
    model->alpha = hfv_minf(model->alpha, most_alpha);
    memset(model->levels, 0, sizeof model->levels);
}

static void decode_frame(void *user, const uint8_t *bits) {
    apc_decoder *decoder = user;
    receiver *rx = &decoder->receiver;
    hfv_apc_frame frame = {0};
    if (bits) {
        hfv_apc_frame_unpack(bits, &frame);
        rx->model = hfv_apc_decode_model(&frame, rx->synthesiser.last_level);
    } else {
        conceal(&rx->model);
    }
    float speech[HFV_APC_FRAME_SAMPLES];
    for (int n = 0; n < HFV_APC_FRAME_SAMPLES; n++) {
        const float output = /* 5.4.3.4 */
            hfv_apc_synthesise(&rx->synthesiser, &rx->model, n, frame.positive[n]) -
            HFV_APC_EMPHASIS_1 * rx->outputs[0] - HFV_APC_EMPHASIS_2 * rx->outputs[1];
        rx->outputs[1] = rx->outputs[0];
        rx->outputs[0] = hfv_apc_saturate(output);
        speech[n] = hfv_clampf(output / HFV_APC_FULL_SCALE, -1, 1);
    }
    hfv_apc_end_frame(&rx->synthesiser, &rx->model);
    hfv_resampler_push(decoder->resampler, speech, HFV_COUNT(speech));
}

static hfv_status decoder_create(const hfv_decoder_config *config, void **state) {
    apc_decoder *decoder = calloc(1, sizeof *decoder);
    if (!decoder) return HFV_ERR_MEMORY;
    const hfv_resampler_config resampling = {.in_rate_hz = HFV_APC_RATE_HZ,
                                             .out_rate_hz = HFV_SPEECH_RATE_HZ,
                                             .on_samples = config->on_speech,
                                             .user = config->user};
    const hfv_status status = hfv_resampler_create(&resampling, &decoder->resampler);
    if (status != HFV_OK) {
        free(decoder);
        return status;
    }
    hfv_apc_sync_init(&decoder->sync, decode_frame, decoder);
    *state = decoder;
    return HFV_OK;
}

static void decoder_push(void *state, const float *log_ratios, size_t count, bool soft) {
    (void)soft;
    apc_decoder *decoder = state;
    for (size_t i = 0; i < count; i++) hfv_apc_sync_push(&decoder->sync, log_ratios[i] < 0);
}

static void decoder_push_lost(void *state, size_t frames) {
    hfv_apc_sync_push_lost(&((apc_decoder *)state)->sync, frames);
}

static void decoder_finish(void *state) {
    apc_decoder *decoder = state;
    hfv_apc_sync_flush(&decoder->sync);
    hfv_resampler_finish(decoder->resampler);
    hfv_apc_sync_init(&decoder->sync, decode_frame, decoder);
    decoder->receiver = (receiver){0};
}

static void decoder_destroy(void *state) {
    hfv_resampler_destroy(((apc_decoder *)state)->resampler);
    free(state);
}

const hfv_codec_methods hfv_apc_codec = {
    .frame_bits = HFV_APC_FRAME_BITS,
    .encoder = {encoder_create, encoder_push, encoder_finish, encoder_destroy},
    .decoder = {decoder_create, decoder_push, decoder_push_lost, decoder_finish, decoder_destroy},
};
