/* WAV and RF64, read without seeking and without trusting their sizes. Recorders leave those at
 * zero, let them wrap at 4 GiB, or run past them; libraries then stop early and say nothing. */
#include "radio/formats/readers.h"

#include "dsp/maths.h"
#include "radio/formats/auxi.h"
#include "radio/formats/kiwi.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    RIFF_HEADER_BYTES = 12,
    CHUNK_HEADER_BYTES = 8,
    MAX_METADATA_BYTES = 1 << 16,
    TAG_PCM = 1,
    TAG_FLOAT = 3,
    TAG_EXTENSIBLE = 0xfffe,
    QUIET_PIPE_MS = 50
};

typedef struct {
    uint8_t format[16];  /* The common part of the `fmt ` chunk. */
    unsigned tag;        /* 0 until that chunk has come. */
    uint64_t long_size;  /* RF64: the size of the data. */
    uint64_t left_bytes; /* Of the current `data` chunk. */
    bool in_data, padded;
    bool placeholder; /* Its size is not meant to be true. */
    bool unbounded;   /* The samples run on to the end of the input. */
    bool stamped;
    hfv_kiwi_clock clock;
} wav_reader;

static bool has_chunk_name(const hfv_input *input, size_t at) {
    if (at + CHUNK_HEADER_BYTES > input->available) return false;
    for (size_t i = 0; i < 4; i++) {
        const int c = input->bytes[at + i];
        if (!isalnum(c) && c != '_' && (i == 0 || c != ' ')) return false;
    }
    return true;
}

/* Samples can spell four letters, so an unfamiliar chunk must also end where something does. */
static bool chunk_begins_at(hfv_input *input, size_t at) {
    static const char *const familiar[] = {"data", "kiwi", "LIST", "RIFF", "JUNK", "auxi",
                                           "id3 ", "ID3 ", "cue ", "bext", "iXML", "_PMX"};
    hfv_input_need(input, at + CHUNK_HEADER_BYTES);
    for (size_t i = 0; i < HFV_COUNT(familiar); i++)
        if (hfv_input_has(input, at, familiar[i])) return true;
    if (!has_chunk_name(input, at)) return false;
    const size_t size = hfv_le32(input->bytes + at + 4);
    const size_t end = at + CHUNK_HEADER_BYTES + size, next = end + size % 2;
    if (input->regular && input->size - input->position - end <= 1) return true;
    if (hfv_input_need(input, next + CHUNK_HEADER_BYTES)) return has_chunk_name(input, next);
    return input->status == HFV_READ_END && input->available >= end && input->available <= next;
}

/* Taggers append ID3 with no chunk around it. */
static bool tag_begins_at(hfv_input *input, size_t at) {
    enum { ID3V1_BYTES = 128 };
    return hfv_input_has(input, at, "ID3\3") || hfv_input_has(input, at, "ID3\4") ||
           (hfv_input_has(input, at, "TAG") && !hfv_input_need(input, at + ID3V1_BYTES + 1));
}

/* That is the way of pipes, and not worth a word. */
static void warn_of_no_length(const hfv_input *input) {
    if (input->regular)
        hfv_endpoint_warn(&input->options, "%s does not state its length; reading it to the end",
                          input->name);
}

/* Programs that cannot go back to fill in a size write one close to 2 or 4 GiB. */
static bool is_placeholder(const hfv_input *input, uint32_t size) {
    const uint32_t slack = 1 << 16;
    const bool near_limit =
        size >= UINT32_MAX - slack || (size >= INT32_MAX - slack && size <= INT32_MAX + slack);
    return near_limit && (!input->regular || size > input->size - input->position);
}

/* The stated size is used up: either another chunk follows, or the size was wrong. */
static void leave_data(hfv_recording *recording, wav_reader *wav) {
    hfv_input *input = recording->input;
    const size_t end = (size_t)wav->left_bytes, next = end + wav->padded;
    wav->in_data = false;
    if (!hfv_input_need(input, next + 1) || chunk_begins_at(input, next)) {
        hfv_input_skip(input, next);
    } else if (wav->padded && chunk_begins_at(input, end)) {
        hfv_input_skip(input, end);
    } else if (tag_begins_at(input, next) || input->available < next + 4) {
        hfv_input_skip(input, UINT64_MAX);
    } else {
        wav->in_data = wav->unbounded = true;
        if (recording->position == 0)
            warn_of_no_length(input);
        else if (!wav->placeholder)
            hfv_endpoint_warn(&input->options,
                              "%s holds more than the %.2f s that its header states; reading it "
                              "to the end",
                              input->name, (double)recording->position / recording->rate_hz);
    }
}

static void enter_data(hfv_recording *recording, wav_reader *wav, uint32_t size) {
    const hfv_input *input = recording->input;
    const bool is_long = size == UINT32_MAX && wav->long_size > 0;
    wav->in_data = true;
    wav->left_bytes = is_long ? wav->long_size : size;
    wav->padded = wav->left_bytes % 2;
    wav->placeholder = !is_long && is_placeholder(input, size);
    wav->unbounded = size == UINT32_MAX && !is_long;
    if (wav->unbounded || wav->placeholder) warn_of_no_length(input);
}

static bool take_format(hfv_recording *recording, wav_reader *wav, const uint8_t *body, size_t size,
                        hfv_error *error) {
    const char *name = recording->input->name;
    if (size < sizeof wav->format) return hfv_fail(error, "%s: its WAV header is damaged", name);
    if (wav->tag)
        return memcmp(body, wav->format, sizeof wav->format) == 0 ||
               hfv_fail(error, "%s changes its sample format part of the way through", name);
    memcpy(wav->format, body, sizeof wav->format);
    wav->tag = hfv_le16(body);
    if (wav->tag == TAG_EXTENSIBLE && size >= 26) wav->tag = hfv_le16(body + 24);
    recording->channels = hfv_le16(body + 2);
    recording->rate_hz = hfv_le32(body + 4);
    if (wav->tag != TAG_PCM && wav->tag != TAG_FLOAT) return true;

    static const hfv_pcm_type integers[] = {HFV_PCM_U8, HFV_PCM_S16, HFV_PCM_S24, HFV_PCM_S32};
    const unsigned bits = hfv_le16(body + 14);
    if (wav->tag == TAG_FLOAT ? bits != 32 && bits != 64 : bits < 8 || bits > 32)
        return hfv_fail(error, "%s states %u bits a sample, which cannot be read", name, bits);
    const bool padded_to_32 = bits == 24 && hfv_le16(body + 12) == 4 * recording->channels;
    recording->pcm.type = wav->tag == TAG_PCM ? integers[(bits - 1) / 8 + padded_to_32]
                          : bits == 32        ? HFV_PCM_F32
                                              : HFV_PCM_F64;
    return true;
}

static void take_facts(hfv_recording *recording, hfv_auxi facts) {
    if (!isnan(facts.center_hz)) recording->center_hz = facts.center_hz;
    if (!isnan(facts.utc_s)) recording->utc_s = facts.utc_s;
}

/* Takes the chunk at the front of the input, whose header is available. */
static bool take_chunk(hfv_recording *recording, wav_reader *wav, hfv_block *block,
                       hfv_error *error) {
    hfv_input *input = recording->input;
    const uint32_t size = hfv_le32(input->bytes + 4);
    if (hfv_input_has(input, 0, "RIFF")) { /* Files were joined end to end. */
        hfv_input_skip(input, RIFF_HEADER_BYTES);
        return true;
    }
    if (hfv_input_has(input, 0, "data")) {
        hfv_input_skip(input, CHUNK_HEADER_BYTES);
        enter_data(recording, wav, size);
        return true;
    }
    if (size <= MAX_METADATA_BYTES && hfv_input_need(input, CHUNK_HEADER_BYTES + size)) {
        const uint8_t *body = input->bytes + CHUNK_HEADER_BYTES;
        if (hfv_input_has(input, 0, "fmt ")) {
            if (!take_format(recording, wav, body, size, error)) return false;
        } else if (hfv_input_has(input, 0, "ds64") && size >= 16) {
            wav->long_size = hfv_le64(body + 8);
        } else if (hfv_input_has(input, 0, "auxi") && recording->position == 0) {
            take_facts(recording, hfv_auxi_parse(body, size));
        } else if (hfv_input_has(input, 0, "rcvr") && recording->position == 0) {
            take_facts(recording, hfv_rcvr_parse(body, size));
            if (recording->channels == 2) recording->iq_because = "its rcvr chunk";
        } else if (hfv_input_has(input, 0, "kiwi") && size == HFV_KIWI_STAMP_BYTES) {
            hfv_kiwi_follow(&wav->clock, body, recording, block);
        }
    }
    hfv_input_skip(input, CHUNK_HEADER_BYTES + (uint64_t)size);
    /* Some writers forget the pad byte. */
    if (size % 2 && hfv_input_need(input, 1) && !isalpha(input->bytes[0])) hfv_input_skip(input, 1);
    return true;
}

/* Where there is no size to go by: how many bytes are samples for sure, and not a closing LIST. */
static size_t bytes_before_list(hfv_input *input, size_t wanted, size_t frame_bytes) {
    enum { LIST_SIGNATURE_BYTES = 12 };
    const bool more = hfv_input_await(input, frame_bytes + LIST_SIGNATURE_BYTES, QUIET_PIPE_MS);
    const size_t span = hfv_min_size(input->available, wanted + LIST_SIGNATURE_BYTES);
    const uint8_t *bytes = input->bytes, *end = bytes + span;
    for (const uint8_t *at = bytes; (at = memmem(at, (size_t)(end - at), "LIST", 4)); at++) {
        const size_t offset = (size_t)(at - bytes);
        if (hfv_input_has(input, offset + 8, "INFO") || hfv_input_has(input, offset + 8, "adtl"))
            return offset < frame_bytes ? offset : offset - offset % frame_bytes;
    }
    return more ? span - LIST_SIGNATURE_BYTES : hfv_min_size(wanted, span + frame_bytes);
}

/* Moves on to the next samples, and gives how many bytes of them may be read. */
static hfv_read_status find_samples(hfv_recording *recording, size_t capacity, uint64_t *bytes,
                                    hfv_block *block, hfv_error *error) {
    wav_reader *wav = recording->state;
    hfv_input *input = recording->input;
    const size_t frame_bytes = hfv_recording_frame_bytes(recording);
    for (;;) {
        if (!wav->in_data) {
            if (!hfv_input_need(input, CHUNK_HEADER_BYTES)) return hfv_input_outcome(input, error);
            if (!take_chunk(recording, wav, block, error)) return HFV_READ_FAILED;
        } else if (!wav->unbounded && wav->left_bytes < frame_bytes) {
            leave_data(recording, wav);
        } else {
            const bool sized = !wav->unbounded && !wav->placeholder;
            *bytes = sized ? wav->left_bytes
                           : bytes_before_list(input, capacity * frame_bytes, frame_bytes);
            if (!wav->unbounded && *bytes > wav->left_bytes) *bytes = wav->left_bytes;
            if (*bytes >= frame_bytes) return HFV_READ_OK;
            hfv_input_skip(input, *bytes);
            wav->in_data = false;
        }
    }
}

static hfv_read_status read_wav(hfv_recording *recording, float *frames, size_t capacity,
                                hfv_block *block, hfv_error *error) {
    wav_reader *wav = recording->state;
    const size_t frame_bytes = hfv_recording_frame_bytes(recording);
    uint64_t bytes = 0;
    hfv_read_status status = find_samples(recording, capacity, &bytes, block, error);
    if (status != HFV_READ_OK) return status;
    status = hfv_raw_read(recording, bytes, frames, capacity, block, error);
    if (wav->unbounded) return status;
    wav->left_bytes -= block->count * frame_bytes;
    if (status == HFV_READ_END && !wav->placeholder) {
        const uint64_t stated = recording->position + wav->left_bytes / frame_bytes;
        hfv_recording_warn_cut_short(recording, (double)stated);
        wav->unbounded = true;
    }
    return status;
}

static uint64_t skip_wav(hfv_recording *recording, uint64_t count) {
    wav_reader *wav = recording->state;
    if (!wav->in_data || wav->stamped) return 0;
    if (wav->unbounded) return hfv_raw_skip(recording, UINT64_MAX, count);
    count = hfv_raw_skip(recording, wav->left_bytes, count);
    wav->left_bytes -= count * hfv_recording_frame_bytes(recording);
    return count;
}

static double estimate_frames(const hfv_recording *recording, const wav_reader *wav) {
    const uint64_t rest = recording->input->size - recording->input->position;
    const bool credible = wav->left_bytes > 0 && wav->left_bytes <= rest &&
                          rest - wav->left_bytes <= hfv_min_size(MAX_METADATA_BYTES, rest / 4);
    return floor((double)(credible ? wav->left_bytes : rest) /
                 (double)hfv_recording_frame_bytes(recording));
}

bool hfv_wav_open(hfv_recording *recording, hfv_error *error) {
    static const hfv_recording_ops ops = {.read = read_wav, .skip = skip_wav, .release = free};
    hfv_input *input = recording->input;
    wav_reader wav = {0};
    const bool rf64 = !hfv_input_has(input, 0, "RIFF");
    hfv_input_skip(input, RIFF_HEADER_BYTES);
    while (!wav.in_data) {
        if (!hfv_input_need(input, CHUNK_HEADER_BYTES) || !has_chunk_name(input, 0))
            return hfv_input_outcome(input, error) == HFV_READ_END &&
                   hfv_fail(error, "%s: its WAV header is cut short or damaged", input->name);
        if (hfv_input_has(input, 0, "kiwi") && !wav.stamped && recording->channels == 2) {
            wav.stamped = true;
            hfv_kiwi_survey(recording);
        }
        if (!take_chunk(recording, &wav, &(hfv_block){0}, error)) return false;
        if (wav.tag && wav.tag != TAG_PCM && wav.tag != TAG_FLOAT && hfv_input_seek(input, 0))
            return hfv_sndfile_open(recording, error);
    }
    if (wav.tag != TAG_PCM && wav.tag != TAG_FLOAT)
        return hfv_fail(error, "%s: its WAV header gives no sample format", input->name);
    if (input->regular && !wav.stamped && recording->channels > 0)
        recording->frames = estimate_frames(recording, &wav);
    snprintf(recording->kind, sizeof recording->kind, "%s %s%s", hfv_pcm_name(recording->pcm.type),
             rf64 ? "RF64" : "WAV", wav.stamped ? " with GNSS stamps" : "");
    recording->ops = &ops;
    recording->state = malloc(sizeof wav);
    if (!recording->state) return hfv_fail(error, "%s: out of memory", input->name);
    memcpy(recording->state, &wav, sizeof wav);
    return true;
}
