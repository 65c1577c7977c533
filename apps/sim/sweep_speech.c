/* The recordings of a sweep, and each trial's share of them. */
#include "apps/sim/sweep.h"

#include "apps/options/endpoint_options.h"
#include "apps/sim/recordings.h"
#include "radio/endpoint.h"

#include <math.h>
#include <stdlib.h>

static bool takes_wide_speech(const hfv_sweep *sweep) {
    for (size_t i = 0; i < sweep->modem_count; i++)
        if (sweep->modems[i].speech_rate_hz > HFV_SPEECH_RATE_HZ) return true;
    return false;
}

static bool load_speech(hfv_sweep *sweep, hfv_error *error) {
    const char *path = sweep->speech_path;
    const bool wide = takes_wide_speech(sweep);
    if (hfv_endpoint_kind_of(path) != HFV_ENDPOINT_FILE)
        return hfv_fail_usage(error, "--speech must be a file or a folder");
    hfv_recordings list;
    bool read = hfv_recordings_list(&list, path, error);
    if (read && wide && !list.is_folder && hfv_endpoint_is_live(path))
        read = hfv_fail_usage(error, "--speech cannot be a pipe: it is read at two rates");
    for (size_t i = 0; read && i < list.count; i++)
        read = hfv_recording_append(&sweep->speech, list.paths[i], HFV_SPEECH_RATE_HZ, error) &&
               (!wide || hfv_recording_append(&sweep->wide_speech, list.paths[i],
                                              HFV_WIDE_SPEECH_RATE_HZ, error));
    hfv_recordings_free(&list);
    return read && (!hfv_is_silent(&sweep->speech) || hfv_fail(error, "%s: it is silent", path));
}

bool hfv_sweep_load(hfv_sweep *sweep, hfv_error *error) {
    return (!sweep->speech_path || load_speech(sweep, error)) &&
           hfv_interference_load(&sweep->interference, sweep->channel.interference_path,
                                 HFV_SWEEP_RATE_HZ, false, error);
}

void hfv_sweep_unload(hfv_sweep *sweep) {
    free(sweep->speech.samples);
    free(sweep->wide_speech.samples);
    sweep->speech = sweep->wide_speech = (hfv_sample_buffer){0};
    hfv_interference_free(&sweep->interference);
}

hfv_span hfv_sweep_span(const hfv_sweep *sweep, double frame_s, size_t place) {
    const uint64_t frames = (uint64_t)llround(sweep->seconds / frame_s);
    const size_t trials = sweep->trials_per_point, first = frames * place / trials;
    const size_t frame_samples = (size_t)lround(frame_s * HFV_SPEECH_RATE_HZ);
    return (hfv_span){first * frame_samples,
                      (frames * (place + 1) / trials - first) * frame_samples};
}

bool hfv_sweep_speech(const hfv_sweep *sweep, hfv_span span, double rate_hz,
                      hfv_sample_buffer *speech) {
    if (rate_hz <= HFV_SPEECH_RATE_HZ)
        return hfv_sample_buffer_excerpt(&sweep->speech, HFV_SPEECH_RATE_HZ, span, rate_hz, speech);
    const size_t ratio = HFV_WIDE_SPEECH_RATE_HZ / HFV_SPEECH_RATE_HZ;
    const hfv_span wide = {span.first % sweep->speech.count * ratio, span.count * ratio};
    return hfv_sample_buffer_excerpt(&sweep->wide_speech, HFV_WIDE_SPEECH_RATE_HZ, wide, rate_hz,
                                     speech);
}
