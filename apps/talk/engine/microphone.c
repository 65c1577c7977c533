#include "apps/talk/engine/microphone.h"

#include "dsp/maths.h"

static void on_microphone(void *user, const float *samples, size_t count) {
    hfv_microphone *microphone = user;
    float louder[256];
    for (size_t part; count; count -= part, samples += part) {
        part = hfv_min_size(count, HFV_COUNT(louder));
        for (size_t i = 0; i < part; i++) louder[i] = microphone->gain * samples[i];
        hfv_resampler_push(microphone->path->resampler, louder, part);
    }
}

static void on_speech(void *user, const float *speech, size_t count) {
    hfv_microphone *microphone = user;
    (microphone->open ? hfv_backlog_push : hfv_backlog_overhear)(microphone->path->backlog, speech,
                                                                 count);
}

bool hfv_microphone_init(hfv_microphone *microphone, const hfv_microphone_config *config) {
    *microphone = (hfv_microphone){.intake = {.port = config->port,
                                              .role = "the microphone",
                                              .board = config->board,
                                              .on_samples = on_microphone,
                                              .user = microphone},
                                   .path = microphone->paths,
                                   .gain = 1};
    for (hfv_speech_width width = 0; width < HFV_SPEECH_WIDTHS; width++) {
        hfv_microphone_path *path = &microphone->paths[width];
        path->backlog = hfv_backlog_create(width, config->draw_s, config->on_speech, config->user);
        path->front_end =
            hfv_front_end_create(config->denoise && width == HFV_NARROWBAND, on_speech, microphone);
        const hfv_resampler_config rates = {.in_rate_hz = config->port->rate_hz,
                                            .out_rate_hz = hfv_speech_rate_of(width),
                                            .live = true,
                                            .on_samples = hfv_front_end_push,
                                            .user = path->front_end};
        if (!path->backlog || !path->front_end ||
            hfv_resampler_create(&rates, &path->resampler) != HFV_OK)
            return false;
    }
    return true;
}

/* What the other path holds would otherwise open some later transmission. */
void hfv_microphone_suit(hfv_microphone *microphone, hfv_mode mode) {
    hfv_microphone_path *wanted = &microphone->paths[hfv_speech_width_of(mode)];
    if (wanted == microphone->path) return;
    microphone->open = false;
    hfv_resampler_finish(microphone->path->resampler);
    hfv_front_end_finish(microphone->path->front_end);
    microphone->path = wanted;
}

void hfv_microphone_free(hfv_microphone *microphone) {
    for (int width = 0; width < HFV_SPEECH_WIDTHS; width++) {
        hfv_resampler_destroy(microphone->paths[width].resampler);
        hfv_front_end_destroy(microphone->paths[width].front_end);
        hfv_backlog_destroy(microphone->paths[width].backlog);
    }
}
