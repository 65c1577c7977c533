/* The library's modes that carry frames of bits, and the textbook receiver beside them. */
#include "apps/sim/modems/library.h"
#include "apps/sim/modems/scorecard.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CONTROL_VALUES = 16, SPARE_FRAMES = 16 /* For what a vocoder adds as it finishes. */ };
static const double preamble_tolerance_s = 0.1;

static void keep_frames(void *user, const uint8_t *bits, size_t count) {
    hfv_sent_frames *sent = user;
    for (size_t at = 0; at < count && sent->frame_count < sent->capacity; at += HFV_FRAME_BITS)
        memcpy(sent->frames[sent->frame_count++], bits + at, HFV_FRAME_BITS);
}

static bool encode_speech(const hfv_trial *trial, hfv_sent_frames *sent) {
    hfv_encoder_config config;
    hfv_encoder_config_init(&config, sizeof config);
    config.codec = hfv_mode_info_of(trial->point.modem->mode)->codec;
    config.on_bits = keep_frames;
    config.user = sent;
    hfv_encoder *encoder;
    if (hfv_encoder_create(&config, &encoder) != HFV_OK) return false;
    hfv_encoder_push(encoder, trial->speech.samples, trial->speech.count);
    hfv_encoder_finish(encoder);
    hfv_encoder_destroy(encoder);
    return true;
}

static bool choose_payload(hfv_trial *trial) {
    const size_t frames = (size_t)lround((double)trial->span.count /
                                         (trial->point.modem->frame_s * HFV_SPEECH_RATE_HZ));
    hfv_sent_frames *sent = calloc(1, sizeof *sent + (frames + SPARE_FRAMES) * HFV_FRAME_BITS);
    if (!(trial->sent = sent)) return false;
    sent->capacity = frames + SPARE_FRAMES;
    sent->control = (int)(hfv_random_bits(&trial->random) % CONTROL_VALUES);
    for (size_t i = 0; i < HFV_MI_BYTES; i++)
        sent->mi[i] = (uint8_t)hfv_random_bits(&trial->random);
    sent->mi[HFV_MI_BYTES - 1] &= 0xF0;
    if (trial->speech.count) return encode_speech(trial, sent);
    for (; sent->frame_count < frames; sent->frame_count++) {
        const uint64_t bits = hfv_random_bits(&trial->random);
        for (size_t i = 0; i < HFV_FRAME_BITS; i++)
            sent->frames[sent->frame_count][i] = bits >> i & 1;
    }
    return true;
}

static bool modulate(hfv_trial *trial, hfv_tx_config config, hfv_error *error) {
    if (!trial->sent && !choose_payload(trial)) return hfv_fail(error, "out of memory");
    const hfv_sent_frames *sent = trial->sent;
    config.control = sent->control;
    memcpy(config.mi, sent->mi, sizeof config.mi);
    hfv_tx *tx;
    if (hfv_tx_create(&config, &tx) != HFV_OK) return hfv_fail(error, "out of memory");
    hfv_tx_begin(tx);
    for (size_t i = 0; i < sent->frame_count; i++) hfv_tx_push_frame(tx, sent->frames[i]);
    hfv_tx_end(tx);
    hfv_tx_destroy(tx);
    return true;
}

static bool send_as_asked(hfv_trial *trial, hfv_sample_buffer *signal, hfv_error *error) {
    return modulate(trial, hfv_trial_tx_config(trial, signal), error);
}

static bool send_exactly(hfv_trial *trial, hfv_sample_buffer *signal, hfv_error *error) {
    hfv_tx_config config = hfv_trial_tx_config(trial, signal);
    config.clip = false;
    return modulate(trial, config, error);
}

typedef struct {
    hfv_scorecard card;
    hfv_sample_buffer *speech;
    unsigned placed_id; /* The last transmission whose speech was given its place. */
    bool preamble_found, mi_right, mi_wrong;
    hfv_decoder *vocoder; /* The textbook receiver's. */
} listener;

static void on_frame(void *user, const hfv_transmission *heard, const hfv_rx_frame *frame) {
    listener *l = user;
    const hfv_mode_info *mode = l->card.mode;
    const int number = hfv_scorecard_frame_at(&l->card, frame->time_s);
    /* After late entry or a lost lock, silence stands for the speech that was missed. */
    if (heard->id != l->placed_id)
        hfv_sample_buffer_resize(
            l->speech, (size_t)lround(fmax(number, 0) * mode->frame_s * HFV_SPEECH_RATE_HZ));
    l->placed_id = heard->id;
    if (frame->lost || heard->mode != mode->mode) return;
    if (number >= 0 && (size_t)number < l->card.sent->frame_count)
        hfv_scorecard_count(&l->card, (size_t)number, frame->bits);
}

static void on_speech(void *user, const hfv_transmission *heard, const float *speech,
                      size_t count) {
    (void)heard;
    hfv_sample_buffer_append(((listener *)user)->speech, speech, count);
}

static void on_end(void *user, const hfv_transmission *heard) {
    listener *l = user;
    if (!heard->preamble ||
        fabs(heard->start_s - hfv_scorecard_heard_s(&l->card, 0)) > preamble_tolerance_s)
        return;
    l->preamble_found = true;
    if (!heard->has_mi) return;
    const hfv_sent_frames *sent = l->card.sent;
    const bool right =
        heard->control == sent->control && memcmp(heard->mi, sent->mi, HFV_MI_BYTES) == 0;
    *(right ? &l->mi_right : &l->mi_wrong) = true;
}

static bool receive(const hfv_trial *trial, const hfv_reception *reception,
                    hfv_sample_buffer *speech, hfv_tally *tally, hfv_error *error) {
    listener l = {.speech = speech};
    if (!hfv_scorecard_open(&l.card, trial, reception, tally, error)) return false;
    hfv_rx_config config = hfv_trial_rx_config(trial);
    /* Only with speech: random bits in mode 2400 look like encrypted traffic. */
    if (trial->speech.count) config.mode = HFV_MODE_AUTO;
    config.on_frame = on_frame;
    config.on_speech = trial->speech.count ? on_speech : NULL;
    config.on_end = on_end;
    config.user = &l;
    const bool received = hfv_receive_whole(&config, &reception->audio, error);
    hfv_scorecard_close(&l.card);
    tally->of[HFV_TALLY_PREAMBLES] = 1;
    tally->of[HFV_TALLY_PREAMBLES_MISSED] = !l.preamble_found;
    tally->of[HFV_TALLY_MI_MISSED] = !l.mi_right;
    tally->of[HFV_TALLY_MI_WRONG] = l.mi_wrong;
    return received;
}

static void on_textbook_frame(void *user, size_t number, const uint8_t *bits) {
    listener *l = user;
    if (bits) hfv_scorecard_count(&l->card, number, bits);
    if (!l->vocoder) return;
    if (bits)
        hfv_decoder_push(l->vocoder, bits, HFV_FRAME_BITS);
    else
        hfv_decoder_push_lost(l->vocoder, 1);
}

static bool receive_by_the_book(const hfv_trial *trial, const hfv_reception *reception,
                                hfv_sample_buffer *speech, hfv_tally *tally, hfv_error *error) {
    listener l = {0};
    if (!hfv_scorecard_open(&l.card, trial, reception, tally, error)) return false;
    const hfv_mode_info *mode = l.card.mode;
    hfv_decoder_config config;
    hfv_decoder_config_init(&config, sizeof config);
    config.codec = mode->codec;
    config.on_speech = hfv_sample_buffer_append;
    config.user = speech;
    hfv_sample_buffer audio = {0};
    const bool resampled = hfv_sample_buffer_excerpt(
        &reception->audio, trial->point.modem->signal_rate_hz,
        (hfv_span){0, reception->audio.count}, mode->waveform->transmitter->rate_hz, &audio);
    const hfv_textbook_request request = {
        .audio = audio.samples,
        .count = audio.count,
        .mode = mode->mode,
        .first_frame_s = hfv_scorecard_heard_s(&l.card, mode->waveform->lead_s),
        .frames = l.card.sent->frame_count,
        .on_frame = on_textbook_frame,
        .user = &l};
    const bool received =
        resampled &&
        (trial->speech.count == 0 || hfv_decoder_create(&config, &l.vocoder) == HFV_OK) &&
        mode->waveform->textbook(&request);
    free(audio.samples);
    if (l.vocoder) hfv_decoder_finish(l.vocoder);
    hfv_decoder_destroy(l.vocoder);
    hfv_scorecard_close(&l.card);
    return received || hfv_fail(error, "out of memory");
}

static const hfv_modem_ops textbook = {
    .send = send_exactly, .receive = receive_by_the_book, .counts_bits = true, .told_sync = true};

const hfv_modem_ops hfv_framed_modem = {
    .send = send_as_asked, .receive = receive, .counts_bits = true, .baseline = &textbook};
