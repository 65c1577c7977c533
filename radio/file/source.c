/* A recording as a source: one channel or an IQ pair, of finite samples, with its tuning. */
#include "radio/file/file.h"

#include "dsp/maths.h"
#include "radio/file/channel_use.h"
#include "radio/formats/detect.h"
#include "radio/io/utc.h"

#include <stdlib.h>
#include <string.h>

enum {
    BLOCK_FRAMES = 4096,
    PROBES = 48,           /* Blocks measured, spread over a file. */
    HEAD_VALUES = 1 << 21, /* The most that is held back from a pipe while measuring. */
};

static const double min_head_s = 0.25;
static const double silence_power = 3e-8; /* Dither, whose channels are as unrelated as I and Q. */
static const double switch_ratio = 10;

typedef struct {
    hfv_source source;
    hfv_recording recording;
    hfv_channel_use use;
    hfv_channel_meter meter;
    bool warned_of_bad_values;
    float *frames; /* Frames waiting to be given, from `head_given` to `head_count`. */
    size_t head_count, head_given;
    hfv_read_status head_status; /* What ended the head early. */
    hfv_error head_error;
    double first_waited_s; /* How long a pipe took to begin, or NaN until it has. */
    bool paced;
} file_source;

HFV_VECTORISED static bool make_finite(float *values, size_t count) {
    int bad = 0;
    for (size_t i = 0; i < count; i++) {
        bad |= !(fabsf(values[i]) < INFINITY);
        values[i] = hfv_safe_sample(values[i]);
    }
    return bad == 0;
}

static hfv_read_status read_frames(file_source *file, float *frames, size_t capacity,
                                   hfv_block *block, hfv_error *error) {
    hfv_recording *recording = &file->recording;
    const hfv_read_status status = hfv_recording_read(recording, frames, capacity, block, error);
    if (!make_finite(frames, block->count * recording->channels) && !file->warned_of_bad_values) {
        file->warned_of_bad_values = true;
        hfv_endpoint_warn(&recording->input->options,
                          "%s holds values that are not numbers (NaN or infinity), the first near "
                          "%.1f s; they are read as zero",
                          recording->input->name,
                          (double)(recording->position - block->count) / recording->rate_hz);
    }
    return status;
}

/* Measures blocks from all over a second copy, as the start of a file may be silent. */
static void measure_file(file_source *file, const char *path) {
    hfv_endpoint_options quiet = file->recording.input->options;
    quiet.on_warning = NULL;
    hfv_recording copy;
    hfv_error ignored; /* Reading the file proper will meet it again. */
    const bool opened = hfv_recording_open(&copy, path, &quiet, &ignored) &&
                        copy.channels == file->recording.channels;
    const uint64_t stride = (uint64_t)hfv_clamp(copy.frames / PROBES - BLOCK_FRAMES, 0, 1e15);
    for (int probes = 0; opened && (probes < PROBES || copy.lossy || isnan(copy.frames));
         probes++) {
        hfv_block block;
        if (hfv_recording_read(&copy, file->frames, BLOCK_FRAMES, &block, &ignored) != HFV_READ_OK)
            break;
        make_finite(file->frames, block.count * copy.channels);
        hfv_channel_meter_push(&file->meter, file->frames, block.count);
        if (probes >= PROBES && hfv_channel_meter_power(&file->meter) > silence_power) break;
        hfv_recording_skip(&copy, stride);
    }
    hfv_recording_close(&copy);
}

/* Holds back the start of a pipe until it has had sound in it for a moment. */
static void measure_pipe(file_source *file) {
    const unsigned channels = file->recording.channels;
    const size_t most = HEAD_VALUES / channels;
    double sound_s = 0;
    while (file->head_status == HFV_READ_OK && file->head_count < most && sound_s < min_head_s) {
        float *frames = file->frames + file->head_count * channels;
        const size_t room = hfv_min_size(BLOCK_FRAMES, most - file->head_count);
        hfv_block block;
        file->head_status = read_frames(file, frames, room, &block, &file->head_error);
        hfv_channel_meter_push(&file->meter, frames, block.count);
        file->head_count += block.count;
        if (hfv_channel_meter_power(&file->meter) > silence_power)
            sound_s += (double)block.count / file->recording.rate_hz;
    }
}

/* The start of a pipe may have shown only hum, with the sound coming later in another channel. */
static void follow_strongest(file_source *file, const float *frames, size_t count) {
    hfv_channel_meter_push(&file->meter, frames, count);
    const unsigned strongest = hfv_channel_meter_strongest(&file->meter);
    const double *energy = file->meter.band_energy;
    if (file->use.kind == HFV_USE_MIX
            ? hfv_channel_meter_can_mix(&file->meter)
            : energy[strongest] <= switch_ratio * energy[file->use.channel])
        return;
    file->use.kind = HFV_USE_CHANNEL;
    file->use.channel = strongest;
    hfv_endpoint_warn(&file->recording.input->options,
                      "%s: from %.1f s the sound is in channel %u, so that is read",
                      file->source.info.name,
                      (double)file->recording.position / file->recording.rate_hz, strongest + 1);
}

/* A pipe that keeps its reader waiting comes from a receiver, so its newest sample is from now.
 * The stamp follows the clock, since a stall may have lost samples. */
static void stamp_from_clock(file_source *file) {
    static const double min_wait_s = 0.4, max_jitter_s = 0.25;
    const hfv_input *input = file->recording.input;
    const double stream_s = (double)file->recording.position / file->recording.rate_hz;
    if (isnan(file->first_waited_s)) file->first_waited_s = input->waited_s;
    const double waited_s = input->waited_s - file->first_waited_s;
    file->paced |= waited_s >= min_wait_s && waited_s >= stream_s / 10;
    const double utc_s = hfv_utc_now() - stream_s;
    if (file->paced && !(fabs(utc_s - file->source.info.utc_s) < max_jitter_s))
        file->source.info.utc_s = utc_s;
}

/* A name's frequency is rounded, but some headers give the middle of the band, not the dial. */
static double dial_of_audio(const hfv_recording *recording) {
    static const double rounding_hz = 1000;
    const double stated_hz = recording->center_hz, named_hz = recording->named.frequency_hz;
    const bool elsewhere = fabs(stated_hz - named_hz) >= rounding_hz;
    return isnan(stated_hz) || (elsewhere && !recording->named.header_gives_dial) ? named_hz
                                                                                  : stated_hz;
}

static void take_tuning(file_source *file) {
    const hfv_recording *recording = &file->recording;
    const hfv_endpoint_options *options = &recording->input->options;
    hfv_source_info *info = &file->source.info;
    const double stated_hz = recording->center_hz, named_hz = recording->named.frequency_hz;
    info->dial_hz = options->dial_hz;
    info->sideband = options->sideband;
    if (!isnan(recording->utc_s)) info->utc_s = recording->utc_s;
    if (info->iq) {
        /* A name's frequency is rounded. */
        info->center_hz = !isnan(options->center_hz) ? options->center_hz
                          : !isnan(stated_hz)        ? stated_hz
                                                     : named_hz;
        info->marked_low_hz = recording->marked_low_hz;
        info->marked_high_hz = recording->marked_high_hz;
    } else {
        if (isnan(info->dial_hz)) info->dial_hz = dial_of_audio(recording);
        if (info->sideband == HFV_SIDEBAND_EITHER) info->sideband = recording->named.sideband;
    }
}

static hfv_read_status read_file(hfv_source *source, float *samples, size_t capacity,
                                 hfv_block *block, hfv_error *error) {
    file_source *file = (file_source *)source;
    const hfv_recording *recording = &file->recording;
    const unsigned channels = recording->channels;
    if (hfv_endpoint_stopped(&recording->input->options)) return HFV_READ_STOPPED;
    if (file->head_given < file->head_count) {
        block->count = hfv_min_size(capacity, file->head_count - file->head_given);
        hfv_channel_use_apply(&file->use, channels, file->frames + file->head_given * channels,
                              samples, block->count);
        file->head_given += block->count;
        return HFV_READ_OK;
    }
    if (file->head_status != HFV_READ_OK) {
        *error = file->head_error;
        return file->head_status;
    }
    const bool as_stored = channels == 1 || (channels == 2 && file->use.kind == HFV_USE_IQ);
    const hfv_read_status status =
        as_stored
            ? read_frames(file, samples, capacity, block, error)
            : read_frames(file, file->frames, hfv_min_size(capacity, BLOCK_FRAMES), block, error);
    if (source->info.live && !source->info.iq && hfv_channel_use_needs_meter(recording))
        follow_strongest(file, file->frames, block->count);
    if (!as_stored)
        hfv_channel_use_apply(&file->use, channels, file->frames, samples, block->count);
    if (block->retuned) take_tuning(file);
    if (source->info.live && isnan(recording->utc_s) && block->count > 0) stamp_from_clock(file);
    return status;
}

static uint64_t skip_file(hfv_source *source, uint64_t count) {
    return hfv_recording_skip(&((file_source *)source)->recording, count);
}

static void close_file(hfv_source *source) {
    file_source *file = (file_source *)source;
    hfv_recording_close(&file->recording);
    hfv_channel_meter_free(&file->meter);
    free(file->frames);
    free(file);
}

static bool start(file_source *file, const char *path, const hfv_endpoint_options *options,
                  hfv_error *error) {
    hfv_recording *recording = &file->recording;
    if (!hfv_recording_open(recording, path, options, error)) return false;
    const bool regular = recording->input->regular;
    file->frames =
        malloc(sizeof(float) * (regular ? BLOCK_FRAMES * recording->channels : HEAD_VALUES));
    if (!file->frames) return hfv_fail(error, "%s: out of memory", path);
    if (hfv_channel_use_needs_meter(recording)) {
        hfv_channel_meter_init(&file->meter, recording->channels, recording->rate_hz);
        if (regular)
            measure_file(file, path);
        else
            measure_pipe(file);
    }
    if (!hfv_channel_use_choose(&file->use, recording, &file->meter, error)) return false;

    hfv_source_info *info = &file->source.info;
    info->rate_hz = recording->rate_hz;
    info->iq = hfv_channel_use_is_iq(&file->use);
    info->length_s = recording->frames / recording->rate_hz;
    info->live = info->passive = !regular;
    info->rereadable = regular;
    info->lossy = recording->lossy ? recording->lossy : recording->named.lossy;
    info->other_channel = file->use.other;
    take_tuning(file);
    hfv_channel_use_describe(&file->use, recording, info);
    return true;
}

hfv_source *hfv_file_source_open(const char *path, const hfv_endpoint_options *options,
                                 hfv_error *error) {
    static const hfv_source_ops ops = {.read = read_file, .skip = skip_file, .close = close_file};
    file_source *file = calloc(1, sizeof *file);
    if (!file) {
        hfv_fail(error, "%s: out of memory", path);
        return NULL;
    }
    hfv_source_init(&file->source, &ops, strcmp(path, "-") == 0 ? "standard input" : path);
    file->first_waited_s = NAN;
    if (start(file, path, options, error)) return &file->source;
    close_file(&file->source);
    return NULL;
}
