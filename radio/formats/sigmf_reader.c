#include "radio/formats/sigmf.h"

#include "radio/formats/readers.h"
#include "radio/formats/tar.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Captures' times may be rounded; a smaller jump than this is not a pause. */
static const double min_pause_s = 1.0;

typedef struct {
    hfv_sigmf_meta *meta;
    hfv_path other_path; /* The input keeps a pointer to it. */
    uint64_t data_end;   /* In the input. */
    size_t next_capture;
} sigmf_reader;

static bool data_path(hfv_path *out, const char *meta_path, const hfv_sigmf_meta *meta) {
    if (meta && meta->dataset[0]) return hfv_path_beside(out, meta_path, meta->dataset);
    const bool capitals = strstr(meta_path, ".SIGMF-META") != NULL;
    return hfv_path_with_extension(out, meta_path, capitals ? ".SIGMF-DATA" : ".sigmf-data");
}

static hfv_sigmf_meta *read_meta_file(const char *path, hfv_error *error) {
    hfv_input *input = hfv_input_open(path, NULL, error);
    hfv_sigmf_meta *meta = input ? hfv_sigmf_meta_read(input, input->size, error) : NULL;
    hfv_input_close(input);
    return meta;
}

bool hfv_sigmf_companion(hfv_path *companion, const char *path) {
    if (hfv_path_ends_with(path, ".sigmf-data"))
        return hfv_path_with_extension(companion, path,
                                       strstr(path, ".SIGMF-DATA") ? ".SIGMF-META" : ".sigmf-meta");
    if (!hfv_path_ends_with(path, ".sigmf-meta")) return false;
    hfv_sigmf_meta *meta = read_meta_file(path, &(hfv_error){0});
    const bool found = data_path(companion, path, meta);
    free(meta);
    return found;
}

static bool open_pair(hfv_recording *recording, sigmf_reader *reader, const char *path,
                      hfv_error *error) {
    hfv_path *other = &reader->other_path;
    if (!hfv_sigmf_companion(other, path) && !hfv_path_with_extension(other, path, ".sigmf-meta"))
        return hfv_fail(error, "%s: the name is too long", path);
    if (hfv_path_ends_with(path, ".sigmf-meta")) {
        if (!(reader->meta = read_meta_file(path, error))) return false;
        hfv_input *data = hfv_input_open(other->text, &recording->input->options, error);
        if (!data) return hfv_fail(error, "%s: cannot read its samples: %s", path, error->text);
        hfv_input_close(recording->input);
        recording->input = data;
    } else if (!(reader->meta = read_meta_file(other->text, error))) {
        return hfv_fail(error, "%s needs its metadata, or else --in-format and --in-rate: %s",
                        recording->input->name, error->text);
    }
    reader->data_end = recording->input->regular ? recording->input->size : UINT64_MAX;
    return true;
}

/* Finds the first recording in the archive, and leaves the input at its samples. */
static bool open_archive(hfv_input *input, sigmf_reader *reader, hfv_error *error) {
    hfv_tar_member member;
    uint64_t data_start = 0;
    while (hfv_tar_next(input, &member)) {
        const bool fork = strncmp(hfv_path_base(member.name), "._", 2) == 0; /* macOS adds these. */
        if (!fork && !reader->meta && hfv_path_ends_with(member.name, ".sigmf-meta")) {
            if (!(reader->meta = hfv_sigmf_meta_read(input, member.size, error))) return false;
            member.size = 0;
        } else if (!fork && !data_start && hfv_path_ends_with(member.name, ".sigmf-data")) {
            data_start = input->position;
            reader->data_end = data_start + (member.size < INT64_MAX ? member.size : INT64_MAX);
        }
        if (reader->meta && data_start)
            return hfv_input_seek(input, data_start) ||
                   hfv_fail(error, "%s: this archive has its samples first, so give it as a file",
                            input->name);
        hfv_input_skip(input, member.size);
    }
    if (hfv_input_outcome(input, error) == HFV_READ_END)
        hfv_fail(error, "%s: the archive has no .sigmf-%s file", input->name,
                 reader->meta ? "data" : "meta");
    return false;
}

/* The bytes before the next capture or the end. */
static uint64_t bytes_ahead(const hfv_recording *recording) {
    const sigmf_reader *reader = recording->state;
    const uint64_t position = recording->input->position;
    const uint64_t to_end = reader->data_end > position ? reader->data_end - position : 0;
    if (reader->next_capture == reader->meta->capture_count) return to_end;
    const uint64_t frames =
        reader->meta->captures[reader->next_capture].first_sample - recording->position;
    const uint64_t to_capture = frames * hfv_recording_frame_bytes(recording);
    return to_capture < to_end ? to_capture : to_end;
}

static void enter_capture(hfv_recording *recording, const hfv_sigmf_capture *capture,
                          hfv_block *block) {
    hfv_input_skip(recording->input, capture->header_bytes);
    const double utc_s = capture->utc_s - (double)recording->position / recording->rate_hz;
    const bool moved = !isnan(capture->center_hz) && capture->center_hz != recording->center_hz;
    block->retuned = moved || fabs(utc_s - recording->utc_s) >= min_pause_s;
    if (moved) recording->center_hz = capture->center_hz;
    if (!isnan(utc_s) && (block->retuned || isnan(recording->utc_s))) recording->utc_s = utc_s;
}

static hfv_read_status read_samples(hfv_recording *recording, float *frames, size_t capacity,
                                    hfv_block *block, hfv_error *error) {
    sigmf_reader *reader = recording->state;
    const hfv_sigmf_meta *meta = reader->meta;
    if (reader->next_capture < meta->capture_count &&
        meta->captures[reader->next_capture].first_sample == recording->position)
        enter_capture(recording, &meta->captures[reader->next_capture++], block);
    const uint64_t bytes = bytes_ahead(recording);
    const hfv_read_status status =
        bytes < hfv_recording_frame_bytes(recording)
            ? HFV_READ_END
            : hfv_raw_read(recording, bytes, frames, capacity, block, error);
    const bool more_stated = bytes > 0 || reader->next_capture < meta->capture_count;
    if (status == HFV_READ_END && more_stated && reader->data_end <= INT64_MAX)
        hfv_recording_warn_cut_short(recording, NAN);
    return status;
}

static uint64_t skip_samples(hfv_recording *recording, uint64_t count) {
    return hfv_raw_skip(recording, bytes_ahead(recording), count);
}

static void release(void *state) {
    sigmf_reader *reader = state;
    free(reader->meta);
    free(reader);
}

bool hfv_sigmf_open(hfv_recording *recording, const char *path, hfv_error *error) {
    static const hfv_recording_ops ops = {
        .read = read_samples, .skip = skip_samples, .release = release};
    sigmf_reader *reader = calloc(1, sizeof *reader);
    if (!reader) return hfv_fail(error, "%s: out of memory", path);
    recording->ops = &ops;
    recording->state = reader;
    const bool archive = hfv_tar_begins(recording->input);
    if (!archive && (hfv_path_ends_with(path, ".sigmf") || strcmp(path, "-") == 0))
        return hfv_fail(error, "%s is not a SigMF archive", recording->input->name);
    if (!(archive ? open_archive(recording->input, reader, error)
                  : open_pair(recording, reader, path, error)) ||
        !reader->meta)
        return false;

    const hfv_sigmf_meta *meta = reader->meta;
    reader->data_end -=
        meta->trailing_bytes < reader->data_end ? meta->trailing_bytes : reader->data_end;
    reader->next_capture = 1;
    hfv_input_skip(recording->input, meta->captures[0].header_bytes);
    recording->pcm = meta->pcm;
    recording->channels = meta->channels * (meta->complex_samples ? 2 : 1);
    recording->iq_because = meta->complex_samples ? "its datatype" : NULL;
    recording->rate_hz = isnan(meta->rate_hz) ? recording->named.rate_hz : meta->rate_hz;
    recording->center_hz = meta->captures[0].center_hz;
    recording->utc_s = meta->captures[0].utc_s;
    const double origin_hz = isnan(recording->center_hz) ? 0 : recording->center_hz;
    recording->marked_low_hz = meta->marked_low_hz - origin_hz;
    recording->marked_high_hz = meta->marked_high_hz - origin_hz;
    if (recording->input->regular && recording->channels > 0)
        recording->frames = floor(((double)reader->data_end - (double)recording->input->position) /
                                  (double)hfv_recording_frame_bytes(recording));
    snprintf(recording->kind, sizeof recording->kind, "%s SigMF%s", hfv_pcm_name(meta->pcm.type),
             archive ? " archive" : "");
    return true;
}
