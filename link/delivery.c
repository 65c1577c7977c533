#include "link/delivery.h"

#include "dsp/resampler.h"
#include "link/modes.h"

#include <math.h>
#include <stdlib.h>

enum { CODECS = HFV_CODEC_ULAW + 1 };

struct hfv_outlet {
    hfv_rx_config config;
    unsigned *last_id;
    hfv_speaker speaker;
    const hfv_delivery *current;
    hfv_decoder *vocoders[CODECS]; /* NULL where no speech is wanted. */
    hfv_resampler *resampler;      /* From the other rate of speech to the caller's, or NULL. */
};

static int own_rate_hz(hfv_mode mode) {
    const hfv_mode_info *info = hfv_mode_info_of(mode);
    return info ? info->speech_rate_hz : HFV_SPEECH_RATE_HZ;
}

static bool is_resampled(const hfv_transmission *transmission) {
    return transmission->speech_rate_hz != own_rate_hz(transmission->mode);
}

static void to_caller(void *user, const float *speech, size_t count) {
    const hfv_outlet *outlet = user;
    outlet->config.on_speech(outlet->config.user, &outlet->current->transmission, speech, count);
}

static void from_vocoder(void *user, const float *speech, size_t count) {
    hfv_delivery_speak(((const hfv_outlet *)user)->current, speech, count);
}

static bool make_speech_parts(hfv_outlet *outlet) {
    for (size_t i = 0; hfv_mode_info_at(i); i++) {
        const hfv_mode_info *mode = hfv_mode_info_at(i);
        if (mode->frame_bits == 0 || outlet->vocoders[mode->codec]) continue;
        hfv_decoder_config vocoder;
        hfv_decoder_config_init(&vocoder, sizeof vocoder);
        vocoder.codec = mode->codec;
        vocoder.on_speech = from_vocoder;
        vocoder.user = outlet;
        if (hfv_decoder_create(&vocoder, &outlet->vocoders[mode->codec]) != HFV_OK) return false;
    }
    const int rate_hz = outlet->config.speech_rate_hz;
    const hfv_resampler_config resampling = {
        .in_rate_hz = rate_hz == HFV_SPEECH_RATE_HZ ? HFV_WIDE_SPEECH_RATE_HZ : HFV_SPEECH_RATE_HZ,
        .out_rate_hz = rate_hz,
        .live = true,
        .on_samples = to_caller,
        .user = outlet};
    return rate_hz == 0 || hfv_resampler_create(&resampling, &outlet->resampler) == HFV_OK;
}

hfv_outlet *hfv_outlet_create(const hfv_rx_config *config, unsigned *last_id) {
    hfv_outlet *outlet = calloc(1, sizeof *outlet);
    if (!outlet) return NULL;
    outlet->config = *config;
    outlet->last_id = last_id;
    if (!config->on_speech || make_speech_parts(outlet)) return outlet;
    hfv_outlet_destroy(outlet);
    return NULL;
}

void hfv_outlet_destroy(hfv_outlet *outlet) {
    if (!outlet) return;
    for (int codec = 0; codec < CODECS; codec++) hfv_decoder_destroy(outlet->vocoders[codec]);
    hfv_resampler_destroy(outlet->resampler);
    free(outlet);
}

void hfv_outlet_start(hfv_outlet *outlet) {
    outlet->speaker.last_holder = NULL;
}

double hfv_delivery_free_from_s(const hfv_delivery *delivery) {
    return hfv_speaker_free_from_s(&delivery->outlet->speaker, &delivery->contender);
}

bool hfv_delivery_is_open(const hfv_delivery *delivery, double since_s) {
    return hfv_speaker_is_open(&delivery->outlet->speaker, since_s);
}

bool hfv_delivery_request(hfv_delivery *delivery, double since_s) {
    return hfv_speaker_request(&delivery->outlet->speaker, &delivery->contender, since_s);
}

void hfv_delivery_begin(hfv_delivery *delivery) {
    hfv_outlet *outlet = delivery->outlet;
    const hfv_rx_config *config = &outlet->config;
    hfv_transmission *transmission = &delivery->transmission;
    outlet->current = delivery;
    delivery->spoken = 0;
    /* A preamble may have been heard under the end of another waveform. */
    transmission->start_s = fmax(transmission->start_s, hfv_delivery_free_from_s(delivery));
    transmission->end_s = fmax(transmission->end_s, transmission->start_s);
    transmission->id = ++*outlet->last_id;
    transmission->speech_rate_hz =
        config->speech_rate_hz ? config->speech_rate_hz : own_rate_hz(transmission->mode);
    if (config->on_start) config->on_start(config->user, transmission);
}

static hfv_decoder *vocoder_of(const hfv_delivery *delivery) {
    const hfv_mode_info *mode = hfv_mode_info_of(delivery->transmission.mode);
    return mode && mode->frame_bits > 0 ? delivery->outlet->vocoders[mode->codec] : NULL;
}

void hfv_delivery_end(hfv_delivery *delivery) {
    hfv_outlet *outlet = delivery->outlet;
    hfv_decoder *vocoder = vocoder_of(delivery);
    if (vocoder) hfv_decoder_finish(vocoder);
    if (outlet->resampler && is_resampled(&delivery->transmission))
        hfv_resampler_finish(outlet->resampler);
    hfv_speaker_release(&outlet->speaker, delivery->transmission.end_s);
    if (outlet->config.on_end) outlet->config.on_end(outlet->config.user, &delivery->transmission);
}

void hfv_delivery_diagnose(const hfv_delivery *delivery, const hfv_rx_diagnostics *diagnostics) {
    const hfv_rx_config *config = &delivery->outlet->config;
    if (config->on_diagnostics)
        config->on_diagnostics(config->user, &delivery->transmission, diagnostics);
}

void hfv_delivery_speak(const hfv_delivery *delivery, const float *speech, size_t count) {
    hfv_outlet *outlet = delivery->outlet;
    if (!outlet->config.on_speech) return;
    if (is_resampled(&delivery->transmission))
        hfv_resampler_push(outlet->resampler, speech, count);
    else
        to_caller(outlet, speech, count);
}

void hfv_delivery_speak_ahead(hfv_delivery *delivery, const float *log_ratios) {
    hfv_decoder *vocoder = vocoder_of(delivery);
    delivery->spoken++;
    if (vocoder && log_ratios) hfv_decoder_push_soft(vocoder, log_ratios, HFV_FRAME_BITS);
    if (vocoder && !log_ratios) hfv_decoder_push_lost(vocoder, 1);
}

void hfv_delivery_give(hfv_delivery *delivery, double time_s, const float *log_ratios,
                       bool doubtful) {
    const hfv_rx_config *config = &delivery->outlet->config;
    hfv_transmission *transmission = &delivery->transmission;
    hfv_rx_frame frame = {.time_s = time_s, .lost = !log_ratios, .doubtful = doubtful};
    for (int i = 0; log_ratios && i < HFV_FRAME_BITS; i++) frame.bits[i] = log_ratios[i] < 0;
    transmission->frames++;
    transmission->lost += frame.lost;
    transmission->doubtful += frame.doubtful;
    if (config->on_frame) config->on_frame(config->user, transmission, &frame);
    if (delivery->spoken < transmission->frames) hfv_delivery_speak_ahead(delivery, log_ratios);
}
