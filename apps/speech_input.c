#include "apps/speech_input.h"

#include "apps/front_end.h"
#include "apps/speech_level.h"
#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "radio/endpoint.h"

enum { BLOCK_SAMPLES = 4096 };

hfv_source *hfv_speech_input_open(const char *name, const hfv_endpoint_options *options,
                                  hfv_error *error) {
    hfv_endpoint_options speech_options = *options;
    speech_options.audio_only = true;
    return hfv_source_open(name, &speech_options, error);
}

static void push_silence(hfv_resampler *resampler, uint64_t count) {
    static const float silence[256];
    while (count > 0) {
        const size_t part = count < HFV_COUNT(silence) ? (size_t)count : HFV_COUNT(silence);
        hfv_resampler_push(resampler, silence, part);
        count -= part;
    }
}

static bool pump(hfv_source *source, hfv_resampler *resampler, const hfv_speech_request *request,
                 hfv_error *error) {
    static const double live_check_s = 10; /* Its end may be too long in coming. */
    hfv_speech_level level = {.rate_hz = source->info.rate_hz};
    bool to_check = request->check_level;
    uint64_t count = 0;
    while (!(request->give_up && *request->give_up)) {
        float samples[BLOCK_SAMPLES];
        hfv_block block;
        const hfv_read_status status =
            hfv_source_read(source, samples, BLOCK_SAMPLES, &block, error);
        if (status == HFV_READ_FAILED) return false;
        if (status == HFV_READ_END && count == 0)
            return hfv_fail(error, "%s: there are no samples in it", source->info.name);
        if (status != HFV_READ_OK) break;
        for (size_t i = 0; request->gain > 0 && i < block.count; i++) samples[i] *= request->gain;
        push_silence(resampler, block.gap);
        hfv_resampler_push(resampler, samples, block.count);
        count += block.count;
        if (to_check) hfv_speech_level_push(&level, samples, block.count);
        if (to_check && request->live && (double)count > live_check_s * level.rate_hz) {
            hfv_speech_level_check(&level, source->info.name);
            to_check = false;
        }
    }
    if (to_check) hfv_speech_level_check(&level, source->info.name);
    return true;
}

static bool convert(hfv_source *source, const hfv_speech_request *request, hfv_front_end *front_end,
                    hfv_error *error) {
    const hfv_resampler_config config = {.in_rate_hz = source->info.rate_hz,
                                         .out_rate_hz = request->rate_hz > 0 ? request->rate_hz
                                                                             : HFV_SPEECH_RATE_HZ,
                                         .live = request->live,
                                         .on_samples = hfv_front_end_push,
                                         .user = front_end};
    hfv_resampler *resampler;
    const hfv_status status = hfv_resampler_create(&config, &resampler);
    if (status != HFV_OK)
        return hfv_fail(error, "%s: cannot convert from %g samples a second: %s", source->info.name,
                        source->info.rate_hz, hfv_status_text(status));
    const bool read = pump(source, resampler, request, error);
    hfv_resampler_finish(resampler);
    hfv_resampler_destroy(resampler);
    return read;
}

bool hfv_speech_input_read(hfv_source *source, const hfv_speech_request *request,
                           hfv_error *error) {
    hfv_front_end *front_end =
        hfv_front_end_create(request->denoise, request->on_speech, request->user);
    if (!front_end) return hfv_fail(error, "%s", hfv_status_text(HFV_ERR_MEMORY));
    const bool read = convert(source, request, front_end, error);
    hfv_front_end_finish(front_end);
    hfv_front_end_destroy(front_end);
    return read;
}
