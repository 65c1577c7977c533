#include "tests/bench/freedv/peer.h"

#include "apps/sim/scoring.h"
#include "dsp/maths.h"
#include "dsp/random.h"

#include <codec2/codec2.h>
#include <codec2/freedv_api.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>

/* A modem frame lasts 160 ms, and carries four vocoder frames of 28 bits. */
enum { FRAME_SAMPLES = 1280, PARTS = 4, PART_SAMPLES = 320, PART_BYTES = 4, PAYLOAD_BYTES = 14 };
enum { LEAD_FRAMES = 12, TAIL_FRAMES = 3, MAX_SAMPLES = 4 * FRAME_SAMPLES };
enum { SPARE_BYTES = 1 }; /* libcodec2's packers clear the byte after their output. */
static const float full_scale = 32768;

typedef struct {
    unsigned char parts[PARTS][PART_BYTES];
} modem_frame;

typedef struct {
    struct freedv *modem;
    const hfv_sample_buffer *audio;
    size_t position;
    short block[MAX_SAMPLES];
} listener;

static struct freedv *open_modem(void) {
    struct freedv *modem = freedv_open(FREEDV_MODE_700D);
    if (!modem || freedv_get_n_nom_modem_samples(modem) != FRAME_SAMPLES ||
        freedv_get_bits_per_modem_frame(modem) != 8 * PAYLOAD_BYTES ||
        freedv_get_n_max_modem_samples(modem) > MAX_SAMPLES ||
        freedv_get_n_max_speech_samples(modem) > MAX_SAMPLES)
        errx(1, "this libcodec2 has no FreeDV 700D of the expected shape");
    freedv_set_squelch_en(modem, false);
    return modem;
}

static short to_short(float sample) {
    return (short)lrintf(hfv_clampf(sample * full_scale, -full_scale, full_scale - 1));
}

static void append_shorts(hfv_sample_buffer *buffer, const short *samples, size_t count) {
    float scaled[MAX_SAMPLES];
    for (size_t i = 0; i < count; i++) scaled[i] = (float)samples[i] / full_scale;
    hfv_sample_buffer_append(buffer, scaled, count);
    if (buffer->full) errx(1, "out of memory");
}

static size_t frames_to_send(const hfv_sample_buffer *speech) {
    return LEAD_FRAMES + (speech->count + FRAME_SAMPLES - 1) / FRAME_SAMPLES + TAIL_FRAMES;
}

/* As freedv_tx() does, but in two steps, so that the bits sent are known. */
static modem_frame *encode(const hfv_sample_buffer *speech) {
    modem_frame *frames = calloc(frames_to_send(speech), sizeof *frames);
    if (!frames) errx(1, "out of memory");
    struct freedv *modem = open_modem();
    codec2_700c_eq(freedv_get_codec2(modem), true);
    for (size_t part = 0; part < frames_to_send(speech) * PARTS; part++) {
        short samples[PART_SAMPLES] = {0};
        for (size_t i = 0; part >= LEAD_FRAMES * PARTS && i < PART_SAMPLES; i++) {
            const size_t at = (part - LEAD_FRAMES * PARTS) * PART_SAMPLES + i;
            if (at < speech->count) samples[i] = to_short(speech->samples[at]);
        }
        codec2_encode(freedv_get_codec2(modem), frames[part / PARTS].parts[part % PARTS], samples);
    }
    freedv_close(modem);
    return frames;
}

static hfv_sample_buffer modulate(modem_frame *frames, size_t count, bool clip) {
    struct freedv *modem = open_modem();
    freedv_set_clip(modem, clip);
    freedv_set_tx_bpf(modem, true);
    hfv_sample_buffer signal = {0};
    for (size_t i = 0; i < count; i++) {
        unsigned char payload[PAYLOAD_BYTES + SPARE_BYTES] = {0};
        short samples[FRAME_SAMPLES];
        freedv_rawdata_from_codec_frames(modem, payload, frames[i].parts[0]);
        freedv_rawdatatx(modem, samples, payload);
        append_shorts(&signal, samples, FRAME_SAMPLES);
    }
    freedv_close(modem);
    return signal;
}

static hfv_trial_reception send_frames(const hfv_trial *trial, modem_frame *frames, bool clip) {
    hfv_sample_buffer signal = modulate(frames, frames_to_send(&trial->speech), clip);
    hfv_trial_reception reception;
    hfv_error error;
    if (!hfv_trial_propagate(trial, &signal, false, &reception, &error)) errx(1, "%s", error.text);
    free(signal.samples);
    return reception;
}

hfv_trial_reception peer_send(const hfv_trial *trial, bool clip) {
    modem_frame *frames = encode(&trial->speech);
    const hfv_trial_reception reception = send_frames(trial, frames, clip);
    free(frames);
    return reception;
}

/* Takes as many samples as the modem asks for. At the end of the audio it closes the modem. */
static bool next_block(listener *l) {
    const size_t count = (size_t)freedv_nin(l->modem);
    if (l->position + count > l->audio->count) {
        freedv_close(l->modem);
        return false;
    }
    for (size_t i = 0; i < count; i++) l->block[i] = to_short(l->audio->samples[l->position++]);
    return true;
}

static bool gave_bits(const listener *l) {
    return freedv_get_rx_status(l->modem) & FREEDV_RX_BITS;
}

static bool demodulate_block(listener *l, modem_frame *frame) {
    unsigned char payload[PAYLOAD_BYTES + SPARE_BYTES], parts[sizeof *frame + SPARE_BYTES] = {0};
    if (freedv_rawdatarx(l->modem, payload, l->block) == 0) return false;
    freedv_codec_frames_from_rawdata(l->modem, parts, payload);
    memcpy(frame, parts, sizeof *frame);
    return true;
}

size_t peer_listen(const hfv_sample_buffer *audio) {
    size_t parts = 0;
    for (listener l = {.modem = open_modem(), .audio = audio}; next_block(&l);) {
        short speech[MAX_SAMPLES];
        freedv_rx(l.modem, speech, l.block);
        parts += gave_bits(&l) ? PARTS : 0;
    }
    return parts;
}

/* How many samples the receiver has taken, from a frame's start, when it gives that frame. */
static double measure_latency_samples(void) {
    modem_frame frames[LEAD_FRAMES + 1 + TAIL_FRAMES] = {0}, *marked = &frames[LEAD_FRAMES];
    hfv_random random = hfv_random_start(1, 0);
    for (size_t i = 0; i < HFV_COUNT(frames); i++)
        for (size_t part = 0; part < PARTS; part++)
            frames[i].parts[part][0] = (unsigned char)hfv_random_bits(&random);
    hfv_sample_buffer signal = modulate(frames, HFV_COUNT(frames), false);
    size_t given_at = 0;
    for (listener l = {.modem = open_modem(), .audio = &signal}; next_block(&l);) {
        modem_frame frame;
        if (demodulate_block(&l, &frame) && memcmp(&frame, marked, sizeof frame) == 0)
            given_at = l.position;
    }
    free(signal.samples);
    if (given_at == 0) errx(1, "FreeDV 700D does not decode its own clean signal");
    return (double)given_at - LEAD_FRAMES * FRAME_SAMPLES;
}

/* Where in the speech the listener's output now belongs, in frames; negative before it. */
static double frames_heard(const listener *l, const hfv_trial *trial) {
    static double latency_samples;
    if (latency_samples == 0) latency_samples = measure_latency_samples();
    return ((double)l->position - (double)trial->lead_samples - latency_samples) / FRAME_SAMPLES -
           LEAD_FRAMES;
}

static void count_frames(const hfv_trial *trial, const modem_frame *sent,
                         const hfv_sample_buffer *audio, hfv_tally *tally) {
    const long parts = (long)(trial->speech.count / PART_SAMPLES);
    long last = -1, right = 0;
    for (listener l = {.modem = open_modem(), .audio = audio}; next_block(&l);) {
        modem_frame frame;
        const long number = lround(frames_heard(&l, trial));
        if (!demodulate_block(&l, &frame) || number <= last) continue;
        last = number;
        for (long i = 0; i < PARTS && number * PARTS + i < parts; i++)
            right += memcmp(frame.parts[i], sent[LEAD_FRAMES + number].parts[i], PART_BYTES) == 0;
    }
    tally->of[HFV_TALLY_FRAMES] = parts;
    tally->of[HFV_TALLY_LOST] = parts - right;
}

static hfv_sample_buffer hear(const hfv_trial *trial, const hfv_sample_buffer *audio) {
    hfv_sample_buffer heard = {0};
    for (listener l = {.modem = open_modem(), .audio = audio}; next_block(&l);) {
        short speech[MAX_SAMPLES];
        const size_t count = (size_t)freedv_rx(l.modem, speech, l.block);
        const long number = lround(frames_heard(&l, trial));
        if (number < 0) continue;
        if (gave_bits(&l)) {
            const size_t start = (size_t)number * FRAME_SAMPLES;
            heard.count = hfv_min_size(heard.count, start);
            hfv_sample_buffer_append(&heard, NULL, start - heard.count);
        }
        append_shorts(&heard, speech, count);
    }
    return heard;
}

hfv_tally peer_score(const hfv_trial *trial, bool clip) {
    hfv_tally tally = {.of[HFV_TALLY_TRANSMISSIONS] = 1};
    modem_frame *sent = encode(&trial->speech);
    const hfv_trial_reception reception = send_frames(trial, sent, clip);
    tally.of[HFV_TALLY_SNR_DB] = llround(reception.channel.snr_db * HFV_TALLY_UNIT);
    count_frames(trial, sent, &reception.audio, &tally);
    hfv_sample_buffer heard = hear(trial, &reception.audio);
    if (!hfv_score_speech(trial, &heard, &tally)) errx(1, "out of memory");
    free(heard.samples);
    free(reception.audio.samples);
    free(sent);
    return tally;
}
