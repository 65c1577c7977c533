#include "apps/rx/archive/signal_file.h"

#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "link/iq/mixer.h"
#include "link/modes.h"
#include "radio/endpoint.h"

#include <stdlib.h>
#include <string.h>

enum { RATE_HZ = 8000, HELD_SAMPLES = 3 * RATE_HZ / 2 };

static const double margin_s = 0.5;
/* A signal outside these would be spoilt by 16 bits, and is put where it has room to fade. */
static const double lowest_dbfs = -50, highest_dbfs = 0, roomy_dbfs = -30;
static const float lowered_peak = 0.7f;
/* Each side of the tones: half is for drift and a wrong dial, and half for the filter's skirt. */
static const double guard_hz = 300;

/* IQ goes through Weaver's method: the middle of the signal to 0 Hz, a low-pass filter that is
 * the step down to a rate as low as the signal is wide, and back up to its place in the audio. */
struct hfv_signal_file {
    const hfv_history *history;
    uint64_t position;
    hfv_sink *sink;
    hfv_resampler *first, *second; /* Audio has only the first. */
    hfv_mixer down, up;
    float gain; /* 0 until the held samples have shown the level. */
    size_t held_count;
    float held[HELD_SAMPLES];
};

static float opening_gain(const float *samples, size_t count) {
    double energy = 0;
    for (size_t i = 0; i < count; i++) energy += (double)samples[i] * samples[i];
    const double dbfs = energy > 0 ? hfv_power_to_db(energy / (double)count) : roomy_dbfs;
    const bool fits = dbfs >= lowest_dbfs && dbfs <= highest_dbfs;
    return fits ? 1 : (float)hfv_db_to_amplitude(roomy_dbfs - dbfs);
}

/* Writes the older half, over which the gain glides down to what the newer half needs. A step
 * would spoil a frame. */
static void write_held(hfv_signal_file *file) {
    float *held = file->held, peak = 0;
    for (size_t i = 0; i < file->held_count; i++) peak = hfv_maxf(peak, fabsf(held[i]));
    float to = file->gain > 0 ? file->gain : opening_gain(held, file->held_count);
    if (to * peak > 1) to = lowered_peak / peak;
    const float from = file->gain > 0 ? file->gain : to;
    const size_t count = hfv_min_size(file->held_count, HELD_SAMPLES / 2);
    for (size_t i = 0; i < count; i++)
        held[i] *= from == to ? to : from * powf(to / from, (float)i / (float)count);
    hfv_sink_write(file->sink, held, count);
    file->gain = to;
    file->held_count -= count;
    memmove(held, held + count, file->held_count * sizeof *held);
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
    for (size_t done = 0, part; done < count; done += part) {
        float complex mixed[HFV_MIXER_BLOCK];
        part = hfv_mixer_run(&file->up, pairs + 2 * done, count - done, mixed);
        for (size_t i = 0; i < part; i++) take_audio(file, &(float){crealf(mixed[i])}, 1);
    }
}

static bool create_filters(hfv_signal_file *file, const hfv_transmission *signal) {
    const hfv_history *history = file->history;
    const hfv_waveform *waveform = hfv_waveform_of(signal->mode);
    const double band_hz = 100 * round((waveform->width_hz + 2 * guard_hz) / 100);
    hfv_resampler_config config = {.in_rate_hz = history->rate_hz,
                                   .out_rate_hz = history->iq ? band_hz : RATE_HZ,
                                   .iq = history->iq,
                                   .on_samples = history->iq ? take_narrow : take_audio,
                                   .user = file};
    if (hfv_resampler_create(&config, &file->first) != HFV_OK) return false;
    if (!history->iq) return true;
    const double side = signal->sideband == HFV_SIDEBAND_LOWER ? -1 : 1;
    const double middle_hz = side * (waveform->center_hz + signal->offset_hz);
    hfv_mixer_start(&file->down, signal->dial_offset_hz + middle_hz, history->rate_hz);
    hfv_mixer_start(&file->up, -middle_hz, RATE_HZ);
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
            count = hfv_mixer_run(&file->down, samples, count, mixed);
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
    while (file->held_count > 0) write_held(file);
    return hfv_sink_finish(file->sink, error);
}

void hfv_signal_file_close(hfv_signal_file *file) {
    if (!file) return;
    hfv_resampler_destroy(file->first);
    hfv_resampler_destroy(file->second);
    hfv_sink_close(file->sink);
    free(file);
}
