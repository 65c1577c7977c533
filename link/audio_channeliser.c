/* audio -> resampler -> monitor */
#include "link/channeliser.h"

#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "link/monitor.h"
#include "modem/passband.h"

#include <stdlib.h>

enum { BLOCK = 512 };

typedef struct {
    unsigned last_id;
    hfv_resampler *resampler;
    hfv_monitor *monitor;
} audio_channeliser;

static void to_monitor(void *user, const float *samples, size_t count) {
    float complex block[BLOCK];
    for (size_t at = 0; at < count; at += BLOCK) {
        const size_t length = hfv_min_size(count - at, BLOCK);
        for (size_t i = 0; i < length; i++) block[i] = samples[at + i];
        hfv_monitor_push(user, block, length);
    }
}

static void destroy(void *self) {
    audio_channeliser *audio = self;
    hfv_resampler_destroy(audio->resampler);
    hfv_monitor_destroy(audio->monitor);
    free(audio);
}

static void *create(const hfv_rx_config *config) {
    audio_channeliser *audio = calloc(1, sizeof *audio);
    if (!audio) return NULL;
    audio->monitor = hfv_monitor_create(config, &audio->last_id);
    const hfv_resampler_config resampling = {.in_rate_hz = config->rate_hz,
                                             .out_rate_hz = HFV_MODEM_RATE_HZ,
                                             .live = hfv_rx_is_live(config),
                                             .on_samples = to_monitor,
                                             .user = audio->monitor};
    if (audio->monitor && hfv_resampler_create(&resampling, &audio->resampler) == HFV_OK)
        return audio;
    destroy(audio);
    return NULL;
}

static void start(void *self, double start_s) {
    const audio_channeliser *audio = self;
    hfv_monitor_start(audio->monitor, start_s);
}

static void push(void *self, const float *samples, size_t count) {
    const audio_channeliser *audio = self;
    float safe[BLOCK];
    for (size_t at = 0; at < count; at += BLOCK) {
        const size_t length = hfv_min_size(count - at, BLOCK);
        for (size_t i = 0; i < length; i++) safe[i] = hfv_safe_sample(samples[at + i]);
        hfv_resampler_push(audio->resampler, safe, length);
    }
}

static void finish(void *self) {
    const audio_channeliser *audio = self;
    hfv_resampler_finish(audio->resampler);
    hfv_monitor_finish(audio->monitor);
}

static bool is_busy(const void *self) {
    return hfv_monitor_is_busy(((const audio_channeliser *)self)->monitor);
}

const hfv_channeliser hfv_audio_channeliser = {create, start, push, finish, destroy, is_busy};
