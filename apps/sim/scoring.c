#include "apps/sim/scoring.h"

#include "apps/sim/stoi.h"
#include "apps/sim/textbook.h"
#include "channel/predict.h"
#include "dsp/maths.h"
#include "link/modes.h"

#include <hfvoice/receiver.h>

#include <stdlib.h>
#include <string.h>

static const double preamble_tolerance_s = 0.1;

typedef struct {
    const hfv_trial *trial;
    const hfv_trial_reception *reception;
    hfv_tally *tally;
    bool *delivered; /* For each frame. */
    hfv_sample_buffer speech;
    unsigned placed_id; /* The last transmission whose speech was given its place. */
    hfv_decoder *vocoder;
    bool preamble_found, mi_right, mi_wrong;
} scorecard;

static bool is_protected(const scorecard *card, int bit) {
    const hfv_mode_info *mode = hfv_mode_info_of(card->trial->point.mode);
    return !mode->protects || mode->protects(bit);
}

static void count_bit(scorecard *card, bool protected_bit, bool wrong) {
    int64_t *of = card->tally->of;
    of[HFV_TALLY_BITS]++;
    of[HFV_TALLY_BIT_ERRORS] += wrong;
    of[protected_bit ? HFV_TALLY_PROTECTED_BITS : HFV_TALLY_UNPROTECTED_BITS]++;
    of[protected_bit ? HFV_TALLY_PROTECTED_ERRORS : HFV_TALLY_UNPROTECTED_ERRORS] += wrong;
}

static void count_frame(scorecard *card, size_t number, const uint8_t *bits) {
    if (card->delivered[number]) return;
    card->delivered[number] = true;
    const uint8_t *sent = card->trial->frames[number];
    for (int i = 0; i < HFV_FRAME_BITS; i++)
        count_bit(card, is_protected(card, i), bits[i] != sent[i]);
    card->tally->of[HFV_TALLY_WRONG] += memcmp(bits, sent, HFV_FRAME_BITS) != 0;
}

static void count_lost_frames(scorecard *card) {
    card->tally->of[HFV_TALLY_FRAMES] = (int64_t)card->trial->frame_count;
    for (size_t number = 0; number < card->trial->frame_count; number++) {
        if (card->delivered[number]) continue;
        card->tally->of[HFV_TALLY_LOST]++;
        int seen[2] = {0};
        for (int i = 0; i < HFV_FRAME_BITS; i++)
            count_bit(card, is_protected(card, i), seen[is_protected(card, i)]++ % 2);
    }
}

/* When what was sent `sent_s` into the transmission is heard, midway between the outer paths. */
static double heard_s(const scorecard *card, double sent_s) {
    const hfv_channel_config *channel = &card->reception->channel;
    double first_ms = channel->paths[0].delay_ms, last_ms = first_ms;
    for (size_t i = 1; i < channel->path_count; i++) {
        first_ms = fmin(first_ms, channel->paths[i].delay_ms);
        last_ms = fmax(last_ms, channel->paths[i].delay_ms);
    }
    const double lead_s = (double)card->trial->lead_samples / HFV_SWEEP_RATE_HZ;
    return hfv_channel_output_time_s(channel, lead_s + sent_s + (first_ms + last_ms) / 2000);
}

/* The number of the frame that begins nearest to `time_s`; it may be none that was sent. */
static int frame_heard_at(const scorecard *card, double time_s) {
    const double frame_s = hfv_mode_frame_s(card->trial->point.mode);
    int low = -1, high = (int)card->trial->frame_count;
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (time_s <
            heard_s(card, hfv_waveform_of(HFV_MODE_2400)->lead_s + (middle + 0.5) * frame_s))
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* After late entry or a lost lock, silence stands for the speech that was missed. */
static void place_speech(scorecard *card, int first_frame) {
    const double start_s = fmax(first_frame, 0) * hfv_mode_frame_s(card->trial->point.mode);
    const size_t start = (size_t)lround(start_s * HFV_SPEECH_RATE_HZ);
    hfv_sample_buffer *speech = &card->speech;
    speech->count = hfv_min_size(speech->count, start);
    hfv_sample_buffer_append(speech, NULL, start - speech->count);
}

static void on_frame(void *user, const hfv_transmission *heard, const hfv_rx_frame *frame) {
    scorecard *card = user;
    const int number = frame_heard_at(card, frame->time_s);
    if (heard->id != card->placed_id) place_speech(card, number);
    card->placed_id = heard->id;
    if (frame->lost || heard->mode != card->trial->point.mode) return;
    if (number >= 0 && (size_t)number < card->trial->frame_count)
        count_frame(card, (size_t)number, frame->bits);
}

static void on_speech(void *user, const hfv_transmission *heard, const float *speech,
                      size_t count) {
    (void)heard;
    hfv_sample_buffer_append(&((scorecard *)user)->speech, speech, count);
}

static void on_end(void *user, const hfv_transmission *heard) {
    scorecard *card = user;
    if (!heard->preamble || fabs(heard->start_s - heard_s(card, 0)) > preamble_tolerance_s) return;
    card->preamble_found = true;
    if (!heard->has_mi) return;
    const bool right = heard->control == card->trial->control &&
                       memcmp(heard->mi, card->trial->mi, HFV_MI_BYTES) == 0;
    *(right ? &card->mi_right : &card->mi_wrong) = true;
}

static bool run_ours(scorecard *card) {
    const hfv_trial *trial = card->trial;
    hfv_rx_config config;
    hfv_rx_config_init(&config, sizeof config);
    config.rate_hz = HFV_SWEEP_RATE_HZ;
    /* Random bits in mode 2400 look like encrypted traffic. */
    config.mode = trial->speech.count ? HFV_MODE_AUTO : trial->point.mode;
    config.lookahead_s = trial->point.lookahead_s;
    config.on_frame = on_frame;
    config.on_speech = trial->speech.count ? on_speech : NULL;
    config.on_end = on_end;
    config.user = card;
    hfv_rx *rx;
    if (hfv_rx_create(&config, &rx) != HFV_OK) return false;
    hfv_rx_push(rx, card->reception->audio.samples, card->reception->audio.count);
    hfv_rx_finish(rx);
    hfv_rx_destroy(rx);

    int64_t *of = card->tally->of;
    of[HFV_TALLY_PREAMBLES] = 1;
    of[HFV_TALLY_PREAMBLES_MISSED] = !card->preamble_found;
    of[HFV_TALLY_MI_MISSED] = !card->mi_right;
    of[HFV_TALLY_MI_WRONG] = card->mi_wrong;
    return true;
}

static void on_textbook_frame(void *user, size_t number, const uint8_t *bits) {
    scorecard *card = user;
    if (bits) count_frame(card, number, bits);
    if (!card->vocoder) return;
    if (bits)
        hfv_decoder_push(card->vocoder, bits, HFV_FRAME_BITS);
    else
        hfv_decoder_push_lost(card->vocoder, 1);
}

static bool run_textbook(scorecard *card) {
    const hfv_trial *trial = card->trial;
    hfv_decoder_config config;
    hfv_decoder_config_init(&config, sizeof config);
    config.codec = hfv_mode_codec(trial->point.mode);
    config.on_speech = hfv_sample_buffer_append;
    config.user = &card->speech;
    if (trial->speech.count && hfv_decoder_create(&config, &card->vocoder) != HFV_OK) return false;
    const bool received = hfv_textbook_receive(&(hfv_textbook_request){
        .audio = &card->reception->audio,
        .rate_hz = HFV_SWEEP_RATE_HZ,
        .mode = trial->point.mode,
        .first_frame_s = heard_s(card, hfv_waveform_of(HFV_MODE_2400)->lead_s),
        .frames = trial->frame_count,
        .on_frame = on_textbook_frame,
        .user = card});
    if (card->vocoder) hfv_decoder_finish(card->vocoder);
    hfv_decoder_destroy(card->vocoder);
    return received;
}

bool hfv_score_speech(const hfv_trial *trial, const hfv_sample_buffer *heard, hfv_tally *tally) {
    if (trial->speech.count == 0) return true;
    hfv_stoi_score score;
    const hfv_status status =
        hfv_stoi((hfv_clip){trial->speech.samples, trial->speech.count, HFV_SPEECH_RATE_HZ},
                 (hfv_clip){heard->samples, heard->count, HFV_SPEECH_RATE_HZ}, &score);
    if (status == HFV_OK) {
        tally->of[HFV_TALLY_SCORED] = 1;
        tally->of[HFV_TALLY_STOI] = llround(score.stoi * HFV_TALLY_UNIT);
        tally->of[HFV_TALLY_ESTOI] = llround(score.estoi * HFV_TALLY_UNIT);
    }
    return status != HFV_ERR_MEMORY && !heard->full;
}

bool hfv_score_receiver(const hfv_trial *trial, hfv_receiver_kind receiver, hfv_tally *tally,
                        hfv_error *error) {
    const bool ours = receiver == HFV_RECEIVER_OURS;
    hfv_trial_reception reception;
    scorecard card = {.trial = trial, .reception = &reception, .tally = tally};
    *tally = (hfv_tally){.of[HFV_TALLY_TRANSMISSIONS] = 1};
    bool scored = hfv_trial_send(trial, ours && !trial->sweep->no_clip, !ours, &reception, error);
    if (scored) {
        card.delivered = calloc(trial->frame_count + 1, sizeof *card.delivered);
        scored = (card.delivered && (ours ? run_ours : run_textbook)(&card) &&
                  hfv_score_speech(trial, &card.speech, tally)) ||
                 hfv_fail(error, "out of memory");
    }
    if (card.delivered) count_lost_frames(&card);
    if (scored && isfinite(reception.channel.snr_db))
        tally->of[HFV_TALLY_SNR_DB] = llround(reception.channel.snr_db * HFV_TALLY_UNIT);
    free(card.delivered);
    free(card.speech.samples);
    free(reception.audio.samples);
    return scored;
}

bool hfv_run_trial(const hfv_sweep *sweep, size_t index, hfv_trial_result *result,
                   hfv_error *error) {
    hfv_trial trial;
    hfv_tally *tallies = result->tallies;
    *result = (hfv_trial_result){0};
    const bool run =
        hfv_trial_prepare(&trial, sweep, index, error) &&
        hfv_score_receiver(&trial, HFV_RECEIVER_OURS, &tallies[HFV_RECEIVER_OURS], error) &&
        (sweep->no_baseline ||
         hfv_score_receiver(&trial, HFV_RECEIVER_TEXTBOOK, &tallies[HFV_RECEIVER_TEXTBOOK], error));
    hfv_trial_free(&trial);
    return run;
}
