/* MP3, Ogg, FLAC and whatever else libsndfile knows. */
#include "radio/formats/recording.h"

#include "dsp/maths.h"

#include <pthread.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A pipe poses as a file this long, with nothing in the parts that have not come. */
static const sf_count_t pipe_length = (sf_count_t)1 << 40;

typedef struct {
    SNDFILE *file;
    hfv_input *input;
    sf_count_t position; /* Where libsndfile believes itself to be. */
    bool exact_length;
} sndfile_reader;

static sf_count_t get_length(void *user) {
    const hfv_input *input = ((sndfile_reader *)user)->input;
    return input->regular ? (sf_count_t)input->size : pipe_length;
}

static sf_count_t tell(void *user) {
    return ((sndfile_reader *)user)->position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *user) {
    sndfile_reader *reader = user;
    if (whence == SEEK_END && !reader->input->regular) return -1;
    const sf_count_t base = whence == SEEK_SET   ? 0
                            : whence == SEEK_CUR ? reader->position
                                                 : get_length(user);
    if (offset < -base || offset > INT64_MAX - base) return -1;
    return reader->position = base + offset;
}

static sf_count_t read_bytes(void *bytes, sf_count_t count, void *user) {
    sndfile_reader *reader = user;
    hfv_input *input = reader->input;
    const uint64_t position = (uint64_t)reader->position;
    if (position > input->position && !input->regular && position < HFV_INPUT_WINDOW)
        hfv_input_need(input, (size_t)(position - input->position));
    if (!hfv_input_seek(input, position)) return 0;
    const size_t done = hfv_input_read(input, bytes, (size_t)count);
    reader->position += (sf_count_t)done;
    return (sf_count_t)done;
}

static hfv_read_status read_frames(hfv_recording *recording, float *frames, size_t capacity,
                                   hfv_block *block, hfv_error *error) {
    sndfile_reader *reader = recording->state;
    const sf_count_t count = sf_readf_float(reader->file, frames, (sf_count_t)capacity);
    if (count > 0) {
        block->count = (size_t)count;
        return HFV_READ_OK;
    }
    const hfv_read_status status = hfv_input_outcome(recording->input, error);
    if (status != HFV_READ_END) return status;
    if (reader->exact_length && (double)recording->position < recording->frames)
        hfv_recording_warn_cut_short(recording, recording->frames);
    else if (recording->input->regular && sf_error(reader->file) != SF_ERR_NO_ERROR)
        hfv_endpoint_warn(&recording->input->options, "%s is damaged at %.2f s: %s",
                          recording->input->name, (double)recording->position / recording->rate_hz,
                          sf_strerror(reader->file));
    return HFV_READ_END;
}

static uint64_t skip_frames(hfv_recording *recording, uint64_t count) {
    const sndfile_reader *reader = recording->state;
    /* A failed seek spoils the decoder, and the stated length may be false. */
    if (recording->lossy || !((double)(recording->position + count) < recording->frames)) return 0;
    return sf_seek(reader->file, (sf_count_t)count, SEEK_CUR) < 0 ? 0 : count;
}

static void release(void *state) {
    sndfile_reader *reader = state;
    if (reader->file) sf_close(reader->file);
    free(reader);
}

static const char *lossy_coding(int format) {
    switch (format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_MPEG_LAYER_I:
    case SF_FORMAT_MPEG_LAYER_II: return "MPEG audio";
    case SF_FORMAT_MPEG_LAYER_III: return "MP3";
    case SF_FORMAT_VORBIS: return "Ogg Vorbis";
    case SF_FORMAT_OPUS: return "Ogg Opus";
    case SF_FORMAT_GSM610: return "GSM 06.10";
    case SF_FORMAT_IMA_ADPCM:
    case SF_FORMAT_MS_ADPCM: return "ADPCM";
    default: return NULL;
    }
}

static void name_kind(hfv_recording *recording, int format) {
    SF_FORMAT_INFO container = {.format = format & SF_FORMAT_TYPEMASK, .name = "audio file"};
    sf_command(NULL, SFC_GET_FORMAT_INFO, &container, sizeof container);
    recording->lossy = lossy_coding(format);
    const char *name = recording->lossy ? recording->lossy : container.name;
    const int length = (int)(recording->lossy ? strlen(name) : strcspn(name, " "));
    snprintf(recording->kind, sizeof recording->kind, "%.*s", length, name);
}

bool hfv_sndfile_open(hfv_recording *recording, hfv_error *error) {
    static const hfv_recording_ops ops = {
        .read = read_frames, .skip = skip_frames, .release = release};
    /* libsndfile keeps the cause of a failed open in a global. */
    static pthread_mutex_t opening = PTHREAD_MUTEX_INITIALIZER;
    hfv_input *input = recording->input;
    sndfile_reader *reader = calloc(1, sizeof *reader);
    if (!reader) return hfv_fail(error, "%s: out of memory", input->name);
    recording->ops = &ops;
    recording->state = reader;
    reader->input = input;

    SF_VIRTUAL_IO io = {.get_filelen = get_length, .seek = seek, .read = read_bytes, .tell = tell};
    SF_INFO info = {0};
    pthread_mutex_lock(&opening);
    reader->file = sf_open_virtual(&io, SFM_READ, &info, reader);
    if (!reader->file && sf_error(NULL) != SF_ERR_UNRECOGNISED_FORMAT)
        hfv_fail(error, "%s is damaged or cut short: %s", input->name, sf_strerror(NULL));
    else if (!reader->file)
        hfv_fail(error,
                 "%s is not a recording of any known kind; if it holds bare samples, give "
                 "--in-format and --in-rate",
                 input->name);
    pthread_mutex_unlock(&opening);
    if (!reader->file) {
        hfv_input_outcome(input, error);
        return false;
    }
    recording->channels = (unsigned)info.channels;
    recording->rate_hz = info.samplerate;
    if (input->regular && info.frames > 0 && info.frames < SF_COUNT_MAX)
        recording->frames = (double)info.frames;
    reader->exact_length = (info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_MPEG;
    name_kind(recording, info.format);
    return true;
}
