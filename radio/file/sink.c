/* Writes WAV, bare samples or SigMF to a file or a pipe. */
#include "radio/file/file.h"

#include "dsp/maths.h"
#include "radio/formats/content.h"
#include "radio/formats/sigmf.h"
#include "radio/formats/tar.h"
#include "radio/formats/wav_header.h"
#include "radio/io/output_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BLOCK_VALUES = 4096, MAX_ARCHIVE_STEM = 40, MAX_HEADER_BYTES = HFV_WAV_MAX_HEADER_BYTES };

static const double min_rate_hz = 4000;

typedef enum { HEADER_NONE, HEADER_WAV, HEADER_TAR } header_kind;

typedef struct {
    hfv_sink sink;
    hfv_output_file *data, *meta; /* Only a SigMF pair has `meta`. */
    hfv_pcm_type type;
    bool live;
    uint64_t data_bytes;
    header_kind header;
    uint64_t header_at;
    hfv_wav_format wav;
    char member[HFV_TAR_NAME_BYTES]; /* The name of the samples in an archive. */
} file_sink;

static const uint8_t zeros[2 * HFV_TAR_BLOCK_BYTES];

static size_t make_header(const file_sink *file, uint8_t header[MAX_HEADER_BYTES], uint64_t size) {
    if (file->header == HEADER_WAV) return hfv_wav_header(header, &file->wav, size);
    hfv_tar_header(header, file->member, size);
    return HFV_TAR_BLOCK_BYTES;
}

static void begin_header(file_sink *file, header_kind kind) {
    uint8_t header[MAX_HEADER_BYTES];
    file->header = kind;
    hfv_output_file_write(file->data, header, make_header(file, header, HFV_WAV_UNKNOWN_LENGTH));
}

/* Where the file system cannot make room, the first 18 samples give up theirs. */
static void make_room_for_rf64(file_sink *file) {
    const bool made = hfv_output_file_prepend(file->data, HFV_WAV_MOST_ROOM);
    file->wav.room = made ? HFV_WAV_MOST_ROOM : HFV_WAV_LEAST_ROOM;
    if (!made) file->data_bytes -= HFV_WAV_LEAST_ROOM;
}

static void update_header(file_sink *file) {
    if (file->header == HEADER_NONE || hfv_output_file_is_stream(file->data)) return;
    if (file->header == HEADER_WAV && !file->wav.room &&
        hfv_wav_is_long(&file->wav, file->data_bytes))
        make_room_for_rf64(file);
    uint8_t header[MAX_HEADER_BYTES];
    const size_t size = make_header(file, header, file->data_bytes);
    hfv_output_file_patch(file->data, file->header_at, header, size);
}

static bool write_file(hfv_sink *sink, const float *samples, size_t count, hfv_error *error) {
    file_sink *file = (file_sink *)sink;
    const size_t values = sink->info.iq ? 2 * count : count, size = hfv_pcm_bytes(file->type);
    bool written = true;
    for (size_t done = 0; written && done < values; done += BLOCK_VALUES) {
        uint8_t bytes[BLOCK_VALUES * sizeof(float)];
        const size_t step = hfv_min_size(values - done, BLOCK_VALUES);
        hfv_pcm_encode(file->type, samples + done, bytes, step);
        written = hfv_output_file_write(file->data, bytes, step * size);
    }
    file->data_bytes += values * size;
    if (written && !file->live && !hfv_output_file_is_stream(file->data)) return true;
    update_header(file);
    return hfv_output_file_flush(file->data, error) &&
           (!file->meta || hfv_output_file_flush(file->meta, error));
}

static bool finish_file(hfv_sink *sink, hfv_error *error) {
    file_sink *file = (file_sink *)sink;
    if (file->header == HEADER_TAR) {
        hfv_output_file_write(file->data, zeros, hfv_tar_padding(file->data_bytes));
        hfv_output_file_write(file->data, zeros, sizeof zeros);
    }
    update_header(file);
    if (!file->meta) return hfv_output_file_commit(file->data, error);
    return hfv_output_file_flush(file->meta, error) && hfv_output_file_commit(file->data, error) &&
           hfv_output_file_commit(file->meta, error);
}

static void close_file(hfv_sink *sink) {
    file_sink *file = (file_sink *)sink;
    hfv_output_file_close(file->data);
    hfv_output_file_close(file->meta);
    free(file);
}

static bool open_output(const file_sink *file, hfv_output_file **output, const char *path,
                        const hfv_endpoint_options *options, hfv_error *error) {
    *output =
        hfv_output_file_open(path, options, file->live ? HFV_OUTPUT_LIVE : HFV_OUTPUT_WHOLE, error);
    return *output != NULL;
}

static bool begin_archive(file_sink *file, const char *path, const char *json,
                          const hfv_endpoint_options *options, hfv_error *error) {
    if (!open_output(file, &file->data, path, options, error)) return false;
    if (hfv_output_file_is_stream(file->data))
        return hfv_fail_usage(error, "SigMF needs a file; for a pipe use --out-format cf32");
    const char *stem = hfv_path_base(path);
    const int stem_length = (int)hfv_min_size(strcspn(stem, "."), MAX_ARCHIVE_STEM);
    const size_t size = strlen(json);
    snprintf(file->member, sizeof file->member, "%.*s/%.*s.sigmf-meta", stem_length, stem,
             stem_length, stem);
    uint8_t header[HFV_TAR_BLOCK_BYTES];
    hfv_tar_header(header, file->member, size);
    hfv_output_file_write(file->data, header, sizeof header);
    hfv_output_file_write(file->data, json, size);
    hfv_output_file_write(file->data, zeros, hfv_tar_padding(size));
    snprintf(strrchr(file->member, '-'), sizeof "-data", "-data");
    file->header_at = sizeof header + size + hfv_tar_padding(size);
    begin_header(file, HEADER_TAR);
    return true;
}

static bool begin_pair(file_sink *file, const char *path, const char *json,
                       const hfv_endpoint_options *options, hfv_error *error) {
    const bool has_extension = hfv_format_of(path, HFV_FORMAT_AUTO) == HFV_FORMAT_SIGMF;
    hfv_path data, meta;
    const int length =
        snprintf(data.text, sizeof data.text, "%s%s", path, has_extension ? "" : ".sigmf-data");
    if (length >= (int)sizeof data.text ||
        !hfv_path_with_extension(&meta, data.text, ".sigmf-meta") ||
        !hfv_path_with_extension(&data, data.text, ".sigmf-data"))
        return hfv_fail(error, "%s: the name is too long", path);
    if (!open_output(file, &file->data, data.text, options, error) ||
        !open_output(file, &file->meta, meta.text, options, error))
        return false;
    hfv_output_file_printf(file->meta, "%s\n", json);
    return true;
}

static bool begin_sigmf(file_sink *file, const char *path, double utc_s,
                        const hfv_endpoint_options *options, hfv_error *error) {
    const hfv_sink_info *info = &file->sink.info;
    const hfv_sigmf_capture capture = {.center_hz = info->center_hz, .utc_s = utc_s};
    char *json = hfv_sigmf_meta_print(info->iq, info->rate_hz, &capture);
    if (!json) return hfv_fail(error, "%s: out of memory", path);
    const bool begun = hfv_path_ends_with(path, ".sigmf") || hfv_output_is_stdout(path)
                           ? begin_archive(file, path, json, options, error)
                           : begin_pair(file, path, json, options, error);
    free(json);
    return begun;
}

static bool begin(file_sink *file, const char *path, hfv_format format,
                  const hfv_sink_request *request, const hfv_endpoint_options *options,
                  hfv_error *error) {
    const hfv_sink_info *info = &file->sink.info;
    if (format == HFV_FORMAT_SIGMF) return begin_sigmf(file, path, request->utc_s, options, error);
    if (!open_output(file, &file->data, path, options, error)) return false;
    if (format == HFV_FORMAT_WAV || format == HFV_FORMAT_IQ_WAV) {
        const bool dated = info->iq || request->dated;
        const hfv_auxi auxi = {info->iq ? info->center_hz : request->center_hz, request->utc_s};
        file->wav = (hfv_wav_format){.rate_hz = (uint32_t)lround(info->rate_hz),
                                     .iq = info->iq,
                                     .auxi = dated ? auxi : (hfv_auxi){NAN, NAN},
                                     .room = dated ? HFV_WAV_LEAST_ROOM : 0};
        begin_header(file, HEADER_WAV);
    }
    return true;
}

/* For a name that gives no format. A WAV file under some would mislead every other program. */
static bool may_be_wav(const char *path, hfv_error *error) {
    if (hfv_name_facts_of(path).bare)
        return hfv_fail_usage(error,
                              "%s: say which type of bare samples, with an extension such as .s16 "
                              "or with --out-format",
                              path);
    if (hfv_content_named_by(path) == HFV_CONTENT_FOREIGN_AUDIO)
        return hfv_fail_usage(error, "%s: that format is not written; use .wav", path);
    return hfv_content_check_name(path, HFV_CONTENT_SAMPLES, error) ||
           hfv_fail_usage(error, "%s; use .wav", error->text);
}

static bool choose_format(hfv_format *format, const char *path, const hfv_endpoint_options *options,
                          hfv_carries carries, hfv_error *error) {
    *format = hfv_format_of(path, options->out_format);
    if (*format == HFV_FORMAT_AUTO && !may_be_wav(path, error)) return false;
    if (*format == HFV_FORMAT_AUTO) *format = HFV_FORMAT_WAV;
    if (*format == HFV_FORMAT_WAV && carries == HFV_CARRIES_IQ) *format = HFV_FORMAT_IQ_WAV;
    const bool iq = hfv_format_is_iq(*format);
    const char *name = hfv_format_names[*format];
    if (*format == HFV_FORMAT_BITS || *format == HFV_FORMAT_PACKED)
        return hfv_fail_usage(error, "%s: %s is a format for frames, not samples", path, name);
    if (iq && carries == HFV_CARRIES_AUDIO && *format != HFV_FORMAT_SIGMF)
        return hfv_fail_usage(error, "%s: %s holds IQ, but this is audio; use wav, s16 or f32",
                              path, name);
    if (!iq && carries == HFV_CARRIES_IQ)
        return hfv_fail_usage(error, "%s: %s holds audio, but this is IQ; use iq-wav, cs16 or cf32",
                              path, name);
    return true;
}

hfv_sink *hfv_file_sink_open(const char *path, const hfv_endpoint_options *options,
                             const hfv_sink_request *request, hfv_error *error) {
    static const hfv_sink_ops ops = {
        .write = write_file, .finish = finish_file, .close = close_file};
    hfv_format format;
    if (!choose_format(&format, path, options, request->carries, error)) return NULL;
    hfv_sink_info info = {
        .name = strcmp(path, "-") == 0 ? "standard output" : path,
        .rate_hz = isnan(options->out_rate_hz) ? request->rate_hz : options->out_rate_hz,
        .iq = hfv_format_is_iq(format) && request->carries != HFV_CARRIES_AUDIO,
        .center_hz = NAN,
    };
    if (info.iq)
        info.center_hz = !isnan(options->center_hz)   ? options->center_hz
                         : !isnan(request->center_hz) ? request->center_hz
                                                      : options->dial_hz;
    file_sink *file = NULL;
    if (!(info.rate_hz >= min_rate_hz && info.rate_hz <= HFV_MAX_RATE_HZ))
        hfv_fail_usage(error, "--out-rate must be from %g Hz to %g MHz", min_rate_hz,
                       HFV_MAX_RATE_HZ / 1e6);
    else if (strcmp(path, "-") == 0 && isatty(STDOUT_FILENO))
        hfv_fail_usage(error, "standard output is a terminal: name a file, or pipe the samples on");
    else if (!(file = malloc(sizeof *file)))
        hfv_fail(error, "%s: out of memory", path);
    if (!file) return NULL;
    *file = (file_sink){.sink = {.ops = &ops, .info = info},
                        .type = hfv_pcm_type_of(format),
                        .live = request->live};
    if (begin(file, path, format, request, options, error)) return &file->sink;
    close_file(&file->sink);
    return NULL;
}
