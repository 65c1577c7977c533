/* MP3, Ogg, FLAC and whatever else libsndfile knows. */
#include "radio/formats/readers.h"

#include "dsp/maths.h"

#include <pthread.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A pipe poses as a file this long, with nothing in the parts that have not come. */
static const sf_count_t pipe_length = (sf_count_t)1 << 40;

enum { STEP_FRAMES = 576 }; /* A read that meets damage gives nothing, so each is kept short. */

typedef struct {
    SNDFILE *file;
    hfv_input *input;
    sf_count_t position; /* Where libsndfile believes itself to be. */
    bool hides_end;      /* Seeking from the end is refused. */
    bool ran_dry;        /* A read found nothing. */
    bool pads;       /* The decoder makes up samples for missing bytes, up to the stated length. */
    bool incomplete; /* The header promises more than the file holds. */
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
    if (whence == SEEK_END && reader->hides_end) return -1;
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
    reader->ran_dry = done == 0 && count > 0;
    reader->position += (sf_count_t)done;
    return (sf_count_t)done;
}

static hfv_read_status read_frames(hfv_recording *recording, float *frames, size_t capacity,
                                   hfv_block *block, hfv_error *error) {
    sndfile_reader *reader = recording->state;
    while (block->count < capacity && !(reader->pads && reader->ran_dry)) {
        const size_t wanted = hfv_min_size(capacity - block->count, STEP_FRAMES);
        const sf_count_t count = sf_readf_float(
            reader->file, frames + block->count * recording->channels, (sf_count_t)wanted);
        if (count <= 0) break;
        block->count += (size_t)count;
        if (!recording->input->regular) break; /* The next step may have to wait. */
    }
    if (block->count > 0) return HFV_READ_OK;
    const hfv_read_status status = hfv_input_outcome(recording->input, error);
    if (status != HFV_READ_END) return status;
    if ((double)recording->position < recording->frames)
        hfv_recording_warn_cut_short(recording, recording->frames);
    else if (reader->incomplete)
        hfv_recording_warn_cut_short(recording, NAN);
    else if (recording->input->regular && sf_error(reader->file) != SF_ERR_NO_ERROR)
        hfv_endpoint_warn(&recording->input->options, "%s is damaged or cut short at %.2f s: %s",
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

/* libsndfile shortens a length that overruns the file, and says so only in its log. */
static bool log_shows_cut(SNDFILE *file) {
    static const char *const labels[] = {"\ndata :", "SSND :", "Data Size   :", "\nriff :"};
    static const char correction[] = " (should be ";
    char log[4096] = "";
    sf_command(file, SFC_GET_LOG_INFO, log, sizeof log);
    for (size_t i = 0; i < HFV_COUNT(labels); i++) {
        const char *label = strstr(log, labels[i]);
        if (!label) continue;
        char *rest;
        const long long stated = strtoll(label + strlen(labels[i]), &rest, 10);
        if (strncmp(rest, correction, strlen(correction)) == 0 && stated < INT32_MAX / 2)
            return stated > strtoll(rest + strlen(correction), NULL, 10);
    }
    return false;
}

static void explain_refusal(const hfv_input *input, hfv_error *error) {
    if (hfv_input_outcome(input, error) != HFV_READ_END) return;
    if (sf_error(NULL) != SF_ERR_UNRECOGNISED_FORMAT)
        hfv_fail(error, "%s is damaged or cut short: %s", input->name, sf_strerror(NULL));
    else
        hfv_fail(error, "%s is not a recording of any known kind; %s", input->name,
                 hfv_raw_advice(&input->options));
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
    /* Given the size of an MP3 file that states no length, the decoder guesses one and stops there.
     */
    reader->hides_end =
        !input->regular || hfv_input_has(input, 0, "ID3") || hfv_input_has(input, 0, "\xff");

    SF_VIRTUAL_IO io = {.get_filelen = get_length, .seek = seek, .read = read_bytes, .tell = tell};
    SF_INFO info = {0};
    pthread_mutex_lock(&opening);
    reader->file = sf_open_virtual(&io, SFM_READ, &info, reader);
    if (!reader->file) explain_refusal(input, error);
    pthread_mutex_unlock(&opening);
    if (!reader->file) return false;

    recording->channels = (unsigned)info.channels;
    recording->rate_hz = info.samplerate;
    if (input->regular && info.frames > 0 && info.frames < SF_COUNT_MAX)
        recording->frames = (double)info.frames;
    const int type = info.format & SF_FORMAT_TYPEMASK;
    reader->ran_dry = false;
    reader->pads = !input->regular && type != SF_FORMAT_MPEG && type != SF_FORMAT_OGG &&
                   type != SF_FORMAT_FLAC;
    reader->incomplete = input->regular && (type == SF_FORMAT_OGG ? isnan(recording->frames)
                                                                  : log_shows_cut(reader->file));
    name_kind(recording, info.format);
    return true;
}
