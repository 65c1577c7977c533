#include "apps/rx/archive/signal_file.h"

#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "link/iq/mixer.h"
#include "radio/endpoint.h"

#include <stdlib.h>

enum { RATE_HZ = 8000, HELD_SAMPLES = 3 * RATE_HZ / 2 };

static const double margin_s = 0.5;
/* A signal outside these would be spoilt by 16 bits, and is put where it has room to fade. */
static const double lowest_dbfs = -50, highest_dbfs = 0, roomy_dbfs = -30;

/* IQ goes through Weaver's method: the middle of the sideband to 0 Hz, a low-pass filter that is
 * the step down to half the rate, and back up by a quarter of the rate. */
struct hfv_signal_file {
    const hfv_history *history;
    uint64_t position;
    hfv_sink *sink;
    hfv_resampler *first, *second; /* Audio has only the first. */
    hfv_mixer mixer;
    bool lower;
    unsigned quarter_turns;
    float gain; /* 0 until the held samples have shown the level. */
    size_t held_count;
    float held[HELD_SAMPLES];
};

static void write_held(hfv_signal_file *file) {
    if (file->gain == 0) {
        double energy = 0;
        for (size_t i = 0; i < file->held_count; i++)
            energy += (double)file->held[i] * file->held[i];
        const double dbfs =
            energy > 0 ? hfv_power_to_db(energy / (double)file->held_count) : roomy_dbfs;
        const bool fits = dbfs >= lowest_dbfs && dbfs <= highest_dbfs;
        file->gain = fits ? 1 : (float)pow(10, (roomy_dbfs - dbfs) / 20);
    }
    for (size_t i = 0; i < file->held_count; i++) file->held[i] *= file->gain;
    hfv_sink_write(file->sink, file->held, file->held_count);
    file->held_count = 0;
}

static void take_audio(void *user, const float *samples, size_t count) {
    hfv_signal_file *file = user;
    for (size_t i = 0; i < count; i++) {
        file->held[file->held_count++] = samples[i];
        if (file->held_count == HELD_SAMPLES) write_held(file);
    }
}

static void take_narrow(void *user, const float *pairs, size_t count) {
    hfv_resampler_push(((hfv_signal_file *)user)->second, pairs, count);
}

static void take_sideband(void *user, const float *pairs, size_t count) {
    hfv_signal_file *file = user;
    for (size_t n = 0; n < count; n++) {
        const float i = pairs[2 * n], q = file->lower ? -pairs[2 * n + 1] : pairs[2 * n + 1];
        const float real_parts[4] = {i, -q, -i, q};
        take_audio(file, &real_parts[file->quarter_turns++ % 4], 1);
    }
}

static bool create_filters(hfv_signal_file *file, const hfv_transmission *signal) {
    const hfv_history *history = file->history;
    hfv_resampler_config config = {.in_rate_hz = history->rate_hz,
                                   .out_rate_hz = history->iq ? RATE_HZ / 2.0 : RATE_HZ,
                                   .iq = history->iq,
                                   .on_samples = history->iq ? take_narrow : take_audio,
                                   .user = file};
    if (hfv_resampler_create(&config, &file->first) != HFV_OK) return false;
    if (!history->iq) return true;
    file->lower = signal->sideband == HFV_SIDEBAND_LOWER;
    hfv_mixer_start(&file->mixer, signal->dial_offset_hz + (file->lower ? -RATE_HZ : RATE_HZ) / 4.0,
                    history->rate_hz);
    config.in_rate_hz = config.out_rate_hz;
    config.out_rate_hz = RATE_HZ;
    config.on_samples = take_sideband;
    return hfv_resampler_create(&config, &file->second) == HFV_OK;
}

static uint64_t position_at(const hfv_history *history, double time_s, size_t coming) {
    return (uint64_t)fmin(
        fmax(round(time_s * history->rate_hz), (double)hfv_history_oldest(history, coming)),
        (double)history->count);
}

hfv_signal_file *hfv_signal_file_open(const char *path, const hfv_history *history,
                                      const hfv_heard *heard, double start_s, hfv_error *error) {
    hfv_signal_file *file = calloc(1, sizeof *file);
    if (file) file->history = history;
    if (!file || !create_filters(file, &heard->signal)) {
        hfv_fail(error, "%s: %s", path, hfv_status_text(HFV_ERR_MEMORY));
        hfv_signal_file_close(file);
        return NULL;
    }
    file->position = position_at(history, start_s - margin_s, 0);
    hfv_sink_request request = hfv_sink_request_for(RATE_HZ);
    request.dated = true;
    request.center_hz = heard->dial_hz;
    request.utc_s = heard->utc_s - start_s + (double)file->position / history->rate_hz;
    hfv_endpoint_options plain;
    hfv_endpoint_options_init(&plain);
    file->sink = hfv_sink_open(path, &plain, &request, error);
    if (file->sink) return file;
    hfv_signal_file_close(file);
    return NULL;
}

void hfv_signal_file_follow(hfv_signal_file *file, double end_s, size_t coming) {
    const uint64_t end = position_at(file->history, end_s + margin_s, coming);
    while (file->position < end) {
        size_t count;
        const float *samples = hfv_history_at(file->history, file->position, end, &count);
        float complex mixed[HFV_MIXER_BLOCK];
        if (file->history->iq) {
            count = hfv_mixer_run(&file->mixer, samples, count, mixed);
            samples = (const float *)mixed;
        }
        hfv_resampler_push(file->first, samples, count);
        file->position += count;
    }
}

bool hfv_signal_file_finish(hfv_signal_file *file, double end_s, hfv_error *error) {
    hfv_signal_file_follow(file, end_s, 0);
    hfv_resampler_finish(file->first);
    if (file->second) hfv_resampler_finish(file->second);
    write_held(file);
    return hfv_sink_finish(file->sink, error);
}

void hfv_signal_file_close(hfv_signal_file *file) {
    if (!file) return;
    hfv_resampler_destroy(file->first);
    hfv_resampler_destroy(file->second);
    hfv_sink_close(file->sink);
    free(file);
}
