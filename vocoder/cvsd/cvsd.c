/* CVSD at any bit rate (MIL-STD-188-113, 5.2; IRIG 106, Appendix 5-A). The resamplers between
 * 8 kHz and the bit rate are the upper edge of the input filter, and the output filter. */
#include "dsp/resampler.h"
#include "vocoder/cvsd/loop.h"
#include "vocoder/input_filter.h"

#include <stdlib.h>

typedef struct {
    hfv_encoder_config config;
    hfv_input_filter filter;
    hfv_resampler *to_bit_rate;
    hfv_cvsd_loop loop;
} cvsd_encoder;

/* At the level of Table VII the loop passes tones near 800 Hz about 1 dB better than their
 * neighbours. The input filter lifts the rest of the band, to stay within the table's limits. */
static const double favoured_from_hz = 720, favoured_to_hz = 880, lift_db = 0.4;

static void modulate(void *user, const float *samples, size_t count) {
    cvsd_encoder *encoder = user;
    uint8_t bits[HFV_CODEC_BLOCK];
    for (size_t done = 0; done < count; done += HFV_CODEC_BLOCK) {
        const size_t length = hfv_min_size(count - done, HFV_CODEC_BLOCK);
        for (size_t i = 0; i < length; i++) {
            bits[i] = samples[done + i] >= encoder->loop.output; /* Appendix C, 40.2 */
            hfv_cvsd_loop_clock(&encoder->loop, bits[i]);
        }
        encoder->config.on_bits(encoder->config.user, bits, length);
    }
}

static hfv_status encoder_create(const hfv_encoder_config *config, void **state) {
    if (!hfv_cvsd_is_rate(config->cvsd_rate_bps)) return HFV_ERR_ARGUMENT;
    cvsd_encoder *encoder = malloc(sizeof *encoder);
    if (!encoder) return HFV_ERR_MEMORY;
    const hfv_resampler_config resampling = {.in_rate_hz = HFV_SPEECH_RATE_HZ,
                                             .out_rate_hz = config->cvsd_rate_bps,
                                             .on_samples = modulate,
                                             .user = encoder};
    const hfv_status status = hfv_resampler_create(&resampling, &encoder->to_bit_rate);
    if (status != HFV_OK) {
        free(encoder);
        return status;
    }
    encoder->config = *config;
    encoder->loop = hfv_cvsd_loop_start(config->cvsd_rate_bps);
    hfv_input_filter_init(&encoder->filter, hfv_input_filter_to_resampler, encoder->to_bit_rate);
    hfv_input_filter_lift_outside(&encoder->filter, favoured_from_hz, favoured_to_hz, lift_db);
    *state = encoder;
    return HFV_OK;
}

static void encoder_push(void *state, const float *speech, size_t count) {
    hfv_input_filter_push(&((cvsd_encoder *)state)->filter, speech, count);
}

static void encoder_finish(void *state) {
    cvsd_encoder *encoder = state;
    hfv_input_filter_finish(&encoder->filter);
    hfv_resampler_finish(encoder->to_bit_rate);
    encoder->loop = hfv_cvsd_loop_start(encoder->config.cvsd_rate_bps);
}

static void encoder_destroy(void *state) {
    hfv_resampler_destroy(((cvsd_encoder *)state)->to_bit_rate);
    free(state);
}

typedef struct {
    double rate_bps;
    hfv_resampler *to_speech_rate;
    hfv_cvsd_loop loop;
} cvsd_decoder;

static hfv_status decoder_create(const hfv_decoder_config *config, void **state) {
    if (!hfv_cvsd_is_rate(config->cvsd_rate_bps)) return HFV_ERR_ARGUMENT;
    cvsd_decoder *decoder = malloc(sizeof *decoder);
    if (!decoder) return HFV_ERR_MEMORY;
    const hfv_resampler_config resampling = {.in_rate_hz = config->cvsd_rate_bps,
                                             .out_rate_hz = HFV_SPEECH_RATE_HZ,
                                             .on_samples = config->on_speech,
                                             .user = config->user};
    const hfv_status status = hfv_resampler_create(&resampling, &decoder->to_speech_rate);
    if (status != HFV_OK) {
        free(decoder);
        return status;
    }
    decoder->rate_bps = config->cvsd_rate_bps;
    decoder->loop = hfv_cvsd_loop_start(decoder->rate_bps);
    *state = decoder;
    return HFV_OK;
}

/* A bit of which nothing is known is taken to differ from the last. That is the idle pattern, so
 * the sound dies away without a click. */
static void decoder_push(void *state, const float *log_ratios, size_t count, bool soft) {
    (void)soft;
    cvsd_decoder *decoder = state;
    float samples[HFV_CODEC_BLOCK];
    for (size_t i = 0; i < count; i++) {
        const bool bit = log_ratios[i] == 0 ? !(decoder->loop.last_three & 1) : log_ratios[i] < 0;
        /* Long runs, as from a dead line, charge the integrator far beyond full scale. */
        samples[i] = hfv_clampf(hfv_cvsd_loop_clock(&decoder->loop, bit), -1, 1);
    }
    hfv_resampler_push(decoder->to_speech_rate, samples, count);
}

static void decoder_push_lost(void *state, size_t frames) {
    static const float unknown[HFV_CODEC_BLOCK];
    for (size_t length; frames; frames -= length) {
        length = hfv_min_size(frames, HFV_COUNT(unknown));
        decoder_push(state, unknown, length, true);
    }
}

static void decoder_finish(void *state) {
    cvsd_decoder *decoder = state;
    hfv_resampler_finish(decoder->to_speech_rate);
    decoder->loop = hfv_cvsd_loop_start(decoder->rate_bps);
}

static void decoder_destroy(void *state) {
    hfv_resampler_destroy(((cvsd_decoder *)state)->to_speech_rate);
    free(state);
}

const hfv_codec_methods hfv_cvsd_codec = {
    .frame_bits = 1,
    .encoder = {encoder_create, encoder_push, encoder_finish, encoder_destroy},
    .decoder = {decoder_create, decoder_push, decoder_push_lost, decoder_finish, decoder_destroy},
};
