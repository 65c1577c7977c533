#include "radio/card/card.h"

#include "dsp/maths.h"
#include "radio/card/catalogue.h"

#include <portaudio.h>
#include <stdlib.h>

enum { CHUNK = 256, EVERY_CHANNEL = -1 };
static const double block_s = 0.01;
/* With less, a busy machine puts gaps in the sound that nothing reports. */
static const double default_latency_s = 0.1;

typedef struct card {
    hfv_port port;
    int index;
    bool output;
    PaStream *stream;
    int channels;
    int taps[2]; /* The channel of each float in a sample. */
    atomic_bool closing, closed;
    bool has_closer;
    struct card *next_to_close;
} card;

/* PortAudio hangs in closing a frozen device, and must not be entered again until that returns.
 * Meanwhile cards wait here, the hung one first, for their callbacks may yet run. */
static card *to_close;

static int on_input(const void *input, void *output, unsigned long count,
                    const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags, void *user) {
    (void)output, (void)time;
    card *self = user;
    const float *frame = input;
    float samples[2 * CHUNK];
    if (flags & paInputOverflow && self->port.open) self->port.mishaps++;
    for (size_t part; count; count -= part) {
        part = hfv_min_size(count, CHUNK);
        float *sample = samples;
        for (size_t i = 0; i < part; i++, frame += self->channels)
            for (int k = 0; k < (self->port.iq ? 2 : 1); k++)
                *sample++ = hfv_safe_sample(frame[self->taps[k]]);
        hfv_port_capture(&self->port, samples, part);
    }
    return paContinue;
}

static int on_output(const void *input, void *output, unsigned long count,
                     const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags,
                     void *user) {
    (void)input, (void)time;
    card *self = user;
    float *out = output, samples[CHUNK];
    const int tap = self->taps[0];
    if (flags & paOutputUnderflow && self->port.expecting) self->port.mishaps++;
    for (size_t part; count; count -= part) {
        part = hfv_min_size(count, CHUNK);
        hfv_port_play(&self->port, samples, part);
        for (size_t i = 0; i < part; i++)
            for (int channel = 0; channel < self->channels; channel++)
                *out++ = tap == EVERY_CHANNEL || tap == channel ? hfv_clampf(samples[i], -1, 1) : 0;
    }
    return paContinue;
}

static void on_finished(void *user) {
    card *self = user;
    hfv_error error;
    hfv_fail(&error, "%s: the sound card was lost", self->port.name);
    if (!self->closing) hfv_port_fail(&self->port, &error);
}

static void *close_stream(void *user) {
    card *self = user;
    Pa_CloseStream(self->stream);
    self->closed = true;
    return NULL;
}

/* False while PortAudio is stuck. */
static bool close_waiting_cards(void) {
    while (to_close) {
        card *self = to_close;
        if (self->stream && !self->has_closer) {
            const int saved = hfv_cards_hush();
            pthread_t closer;
            self->has_closer = pthread_create(&closer, NULL, close_stream, self) == 0;
            if (self->has_closer) hfv_port_join(closer);
            hfv_cards_unhush(saved);
        }
        if (self->stream && !self->closed) return false;
        to_close = self->next_to_close;
        hfv_cards_end();
        hfv_ring_free(&self->port.ring);
        free(self);
    }
    return true;
}

static bool close_card(hfv_port *port, hfv_error *error) {
    (void)error;
    card *self = (card *)port, **last = &to_close;
    self->closing = true;
    while (*last) last = &(*last)->next_to_close;
    *last = self;
    close_waiting_cards();
    return true;
}

/* Gives the fewest channels that will do. */
static int choose_taps(card *self, const hfv_endpoint_options *options) {
    if (self->output) {
        const hfv_out_channel which = options->devices.out_channel;
        self->taps[0] =
            which == HFV_OUT_CHANNEL_BOTH ? EVERY_CHANNEL : which == HFV_OUT_CHANNEL_RIGHT;
        return which == HFV_OUT_CHANNEL_BOTH ? 1 : 2;
    }
    const hfv_in_channel which = options->in_channel;
    self->taps[0] = which == HFV_IN_CHANNEL_RIGHT || which == HFV_IN_CHANNEL_QI;
    self->taps[1] = !self->taps[0];
    return which == HFV_IN_CHANNEL_AUTO ? 1 : 2;
}

static PaError open_stream(card *self, double rate_hz, double latency_s) {
    const PaStreamParameters side = {.device = self->index,
                                     .channelCount = self->channels,
                                     .sampleFormat = paFloat32,
                                     .suggestedLatency = latency_s};
    const PaError code = Pa_OpenStream(
        &self->stream, self->output ? NULL : &side, self->output ? &side : NULL, rate_hz,
        (unsigned long)(rate_hz * block_s), paDitherOff, self->output ? on_output : on_input, self);
    if (code != paNoError) self->stream = NULL;
    return code;
}

static bool find_format(card *self, const char *endpoint, const hfv_endpoint_options *options,
                        hfv_error *error) {
    const hfv_card_info info = hfv_card_info_of(self->index);
    const double asked_hz = self->output ? options->out_rate_hz : options->in_rate_hz;
    const double usual_hz[] = {48000, info.rate_hz, 44100, 96000, 32000, 16000, 8000};
    const double *rates_hz = isnan(asked_hz) ? usual_hz : &asked_hz;
    const size_t rate_count = isnan(asked_hz) ? HFV_COUNT(usual_hz) : 1;
    const double latency_s = options->devices.card_latency_s;
    const int most = self->output ? info.outputs : info.inputs;
    int fewest = choose_taps(self, options);
    if (self->taps[0] == 0 && options->in_channel != HFV_IN_CHANNEL_IQ && most == 1) fewest = 1;
    if (most < fewest) return hfv_fail_usage(error, "%s: the card has only one channel", endpoint);

    PaError code = paInvalidSampleRate;
    for (size_t i = 0; i < rate_count && code == paInvalidSampleRate; i++) {
        code = paInvalidChannelCount;
        for (int channels = fewest; channels <= most && code == paInvalidChannelCount; channels++) {
            self->channels = channels;
            code = open_stream(self, rates_hz[i], isnan(latency_s) ? default_latency_s : latency_s);
        }
        self->port.rate_hz = rates_hz[i];
    }
    if (code == paDeviceUnavailable)
        return hfv_fail(error, "%s: another program holds it. " HFV_CARD_HELD_ADVICE, endpoint);
    return code == paNoError ||
           hfv_fail(error, "%s: cannot open it: %s", endpoint, Pa_GetErrorText(code));
}

static bool start(card *self, const char *endpoint, double ring_s,
                  const hfv_endpoint_options *options, hfv_error *error) {
    const bool iq = !self->output && (options->in_channel == HFV_IN_CHANNEL_IQ ||
                                      options->in_channel == HFV_IN_CHANNEL_QI);
    if (!self->output && options->in_channel == HFV_IN_CHANNEL_IQ2)
        return hfv_fail_usage(error, "%s: a sound card has no second tuner", endpoint);
    if (iq && options->audio_only)
        return hfv_fail_usage(error, "%s: speech is needed here, not IQ", endpoint);
    self->index = hfv_card_find(endpoint, self->output, error);
    if (self->index < 0 || !find_format(self, endpoint, options, error) ||
        !hfv_port_init(&self->port, endpoint, self->port.rate_hz, iq, ring_s, error))
        return false;
    /* Through a sound server, sound is still on its way for up to twice what PortAudio states. */
    const PaStreamInfo *stream = Pa_GetStreamInfo(self->stream);
    self->port.latency_s =
        self->output ? 2 * stream->outputLatency : stream->inputLatency + block_s;
    Pa_SetStreamFinishedCallback(self->stream, on_finished);
    const PaError code = Pa_StartStream(self->stream);
    return code == paNoError ||
           hfv_fail(error, "%s: cannot start it: %s", endpoint, Pa_GetErrorText(code));
}

hfv_port *hfv_card_open(const char *endpoint, bool output, double ring_s,
                        const hfv_endpoint_options *options, hfv_error *error) {
    if (!close_waiting_cards()) {
        hfv_fail(error, "%s: the sound system has stopped responding", endpoint);
        return NULL;
    }
    if (!hfv_cards_begin(error)) return NULL;
    card *self = malloc(sizeof *self);
    if (!self) {
        hfv_cards_end();
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *self = (card){.port.close = close_card, .output = output};
    const int saved = hfv_cards_hush();
    const bool started = start(self, endpoint, ring_s, options, error);
    hfv_cards_unhush(saved);
    if (started) return &self->port;
    close_card(&self->port, error);
    return NULL;
}
