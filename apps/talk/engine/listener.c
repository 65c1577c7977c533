/* The receiver gives one transmission at a time. That has the speaker before a replay, and a replay
 * before the band's own audio. */
#include "apps/talk/engine/listener.h"

#include "apps/talk/engine/intake.h"
#include "dsp/maths.h"

#include <stdlib.h>

static const double most_taken_s = 0.25;
/* Of the reserve. A gap in the speech does less harm than one in the signal. */
static const double speaker_share = 0.5;
/* The time to decode a long frame varies much, and holds up the band's audio too. */
static const double long_frame_s = 0.05, long_frame_work_s = 0.04;
static const double snr_smoothing = 0.03; /* A frame's share. */
/* The band has no pauses to cut, so if it falls this far behind, it is skipped forward. */
static const double most_band_excess_s = 0.3;
/* The receiver waits some seconds for a signal to come back, and an answer in plain speech would be
 * missed. So a transmission gives way to the band once it has had no good frame for this long. */
static const double mute_at_start_s = 1.5, mute_later_s = 0.6;
static const double replay_queue_s = 0.15;

typedef enum { NOTHING, TRANSMISSION, REPLAY, BAND, RECORDED_BAND } programme;

struct hfv_listener {
    hfv_listener_config config;
    hfv_intake radio;
    hfv_rx *rx;
    hfv_playout *playout;
    hfv_resampler *to_band_tap, *to_band_audio;
    programme playing;
    hfv_knobs knobs;
    hfv_kept_speech replay; /* What is left of it. */
    unsigned ids_before;    /* Those of earlier listeners at this board. */
    bool deaf;              /* The station's own signal may be coming back. */
    bool diagnosed;         /* This transmission's frames tell their SNR. */
    double now_s, claimed_until_s, deaf_until_s, playing_until_s;
    uint64_t good_frames;
    hfv_agc agc; /* For the band from an SDR. A rig has its own. */
    hfv_input_level input_level;
    hfv_level_mark level_at_start;
    unsigned overruns;
    hfv_listener_status status;
};

static void begin(hfv_listener *listener, programme what, hfv_sound sound) {
    sound.reserve_s += listener->config.reserve_s * speaker_share;
    hfv_playout_begin(listener->playout, sound);
    listener->playing = what;
}

static void end(hfv_listener *listener) {
    hfv_playout_end(listener->playout);
    listener->playing = NOTHING;
}

static programme band_wanted(const hfv_listener *listener) {
    const hfv_listener_status *status = &listener->status;
    if (listener->deaf || listener->radio.ended ||
        (status->receiving && listener->now_s < listener->claimed_until_s))
        return NOTHING;
    if (listener->knobs.mode == HFV_MODE_SSB) return RECORDED_BAND;
    return listener->knobs.monitor ? BAND : NOTHING;
}

/* It begins on an empty queue and leaves one, so that it passes no delay on. */
static void follow_band(hfv_listener *listener) {
    const programme wanted = band_wanted(listener);
    const double burst_s = listener->config.radio->latency_s / 2;
    if (listener->playing >= BAND &&
        (listener->playing != wanted ||
         hfv_playout_excess_s(listener->playout) > burst_s + most_band_excess_s)) {
        hfv_resampler_finish(listener->to_band_audio);
        end(listener);
        if (!listener->radio.ended) hfv_ring_discard(&listener->config.speaker->ring);
    }
    if (listener->playing == TRANSMISSION && wanted != NOTHING) end(listener);
    if (listener->playing == NOTHING && wanted != NOTHING &&
        hfv_port_queued_s(listener->config.speaker) == 0)
        begin(listener, wanted,
              (hfv_sound){HFV_NARROWBAND, burst_s, long_frame_work_s, wanted == RECORDED_BAND});
}

static void on_band_audio(void *user, const float *samples, size_t count) {
    hfv_listener *listener = user;
    if (listener->playing < BAND) return;
    if (!listener->config.radio->tunable) {
        hfv_playout_push(listener->playout, samples, count);
        return;
    }
    float levelled[256];
    for (size_t part; count; count -= part, samples += part) {
        part = hfv_min_size(count, HFV_COUNT(levelled));
        hfv_agc_run(&listener->agc, samples, levelled, part);
        hfv_playout_push(listener->playout, levelled, part);
    }
}

static void on_radio(void *user, const float *samples, size_t count) {
    static const float silence[256];
    hfv_listener *listener = user;
    if (listener->to_band_tap) hfv_resampler_push(listener->to_band_tap, samples, count);
    if (listener->playing >= BAND) hfv_resampler_push(listener->to_band_audio, samples, count);
    hfv_input_level_push(&listener->input_level, samples, count);
    if (!listener->deaf) {
        hfv_rx_push(listener->rx, samples, count);
        return;
    }
    for (size_t part; count; count -= part) {
        part = hfv_min_size(count, HFV_COUNT(silence));
        hfv_rx_push(listener->rx, silence, part);
    }
}

static void note(hfv_listener *listener, const hfv_transmission *heard) {
    hfv_listener_status *status = &listener->status;
    status->heard = *heard;
    status->heard.id += listener->ids_before;
    if (heard->resumes) status->heard.resumes += listener->ids_before;
    if (!listener->diagnosed) status->snr_db = heard->snr_db;
}

static void post(hfv_listener *listener, hfv_talk_event_kind kind, const hfv_transmission *heard) {
    listener->diagnosed = false;
    note(listener, heard);
    listener->status.receiving = kind == HFV_EVENT_START;
    const hfv_input_reading level = hfv_level_between(
        listener->level_at_start, hfv_input_level_at(&listener->input_level, heard->end_s));
    hfv_board_post(listener->config.board,
                   &(hfv_talk_event){.kind = kind,
                                     .heard = {.signal = listener->status.heard, .level = level}});
}

static void on_start(void *user, const hfv_transmission *heard) {
    hfv_listener *listener = user;
    listener->good_frames = 0;
    listener->level_at_start = hfv_input_level_at(&listener->input_level, heard->start_s);
    listener->claimed_until_s = listener->now_s + mute_at_start_s;
    post(listener, HFV_EVENT_START, heard);
    follow_band(listener);
}

static void on_diagnostics(void *user, const hfv_transmission *heard,
                           const hfv_rx_diagnostics *frame) {
    hfv_listener *listener = user;
    listener->diagnosed = true;
    note(listener, heard);
    listener->status.snr_db += snr_smoothing * (frame->snr_db - listener->status.snr_db);
}

static void on_speech(void *user, const hfv_transmission *heard, const float *speech,
                      size_t count) {
    hfv_listener *listener = user;
    const hfv_speech_width width = hfv_speech_width_of(heard->mode);
    if (heard->frames - heard->lost != listener->good_frames)
        listener->claimed_until_s = listener->now_s + mute_later_s;
    listener->good_frames = heard->frames - heard->lost;
    note(listener, heard);
    if (listener->config.history && listener->now_s < listener->claimed_until_s)
        hfv_history_keep(listener->config.history, listener->status.heard.id, width, speech, count);
    if (band_wanted(listener) != NOTHING) return;
    if (listener->playing != TRANSMISSION) {
        const double frame_s = hfv_mode_info_of(heard->mode)->frame_s;
        follow_band(listener);
        begin(listener, TRANSMISSION,
              (hfv_sound){width, frame_s, frame_s > long_frame_s ? long_frame_work_s : 0, true});
    }
    hfv_playout_push(listener->playout, speech, count);
}

static void on_end(void *user, const hfv_transmission *heard) {
    hfv_listener *listener = user;
    if (listener->playing == TRANSMISSION) end(listener);
    post(listener, HFV_EVENT_END, heard);
}

static void choose_replay(hfv_listener *listener, unsigned id) {
    if (listener->playing == REPLAY) end(listener);
    if (!id || !listener->config.history || listener->playing == TRANSMISSION) return;
    listener->replay = hfv_history_find(listener->config.history, id);
    if (listener->replay.id)
        begin(listener, REPLAY,
              (hfv_sound){listener->replay.width, replay_queue_s, replay_queue_s, false});
}

static void feed_replay(hfv_listener *listener) {
    float speech[HFV_WIDE_SPEECH_RATE_HZ / 10];
    const double wanted_s = fmax(-hfv_playout_excess_s(listener->playout), 0);
    const size_t wanted = (size_t)(wanted_s * hfv_speech_rate_of(listener->replay.width));
    const size_t count = hfv_history_read(listener->config.history, &listener->replay, speech,
                                          hfv_min_size(wanted, HFV_COUNT(speech)));
    if (count) hfv_playout_push(listener->playout, speech, count);
    if (listener->replay.first == listener->replay.end) end(listener);
}

/* Whatever is being heard ends, and the speaker falls silent before the microphone opens. */
static void follow_sender(hfv_listener *listener, bool transmitting) {
    const hfv_listener_config *config = &listener->config;
    if (transmitting && !config->full_duplex)
        listener->deaf_until_s = listener->now_s + config->radio->latency_s;
    const bool was_deaf = listener->deaf;
    listener->deaf = listener->now_s <= listener->deaf_until_s;
    if (!listener->deaf || was_deaf) return;
    hfv_rx_finish(listener->rx);
    follow_band(listener);
    end(listener);
    hfv_ring_discard(&config->speaker->ring);
}

static void show_status(hfv_listener *listener) {
    const hfv_listener_config *config = &listener->config;
    hfv_listener_status *status = &listener->status;
    if (listener->playing < BAND && hfv_port_queued_s(config->speaker) > 0)
        listener->playing_until_s = listener->now_s + config->speaker->latency_s;
    status->playing = listener->now_s <= listener->playing_until_s;
    status->ended = listener->radio.ended;
    status->replaying = listener->playing == REPLAY ? listener->replay.id : 0;
    if (config->history) status->first_kept = hfv_history_first_id(config->history);
    status->radio = listener->radio.level;
    status->dropouts = listener->overruns + hfv_playout_underruns(listener->playout);
    hfv_board_show_listener(config->board, status);
}

bool hfv_listener_step(hfv_listener *listener, double now_s, hfv_error *error) {
    const hfv_listener_config *config = &listener->config;
    const double elapsed_s = fmax(now_s - listener->now_s, 0); /* Zero the first time, from NaN. */
    const hfv_talk_status board = hfv_board_status(config->board);
    const bool transmitting = board.sender.activity != HFV_SENDER_IDLE;
    listener->now_s = now_s;
    if (board.knobs.replay_orders != listener->knobs.replay_orders)
        choose_replay(listener, board.knobs.replay);
    listener->knobs = board.knobs;
    follow_sender(listener, transmitting);
    follow_band(listener);
    if (listener->playing == REPLAY) feed_replay(listener);
    hfv_playout_pace(listener->playout, now_s, elapsed_s, board.knobs.speaker_gain_db);
    if (!listener->radio.ended) {
        hfv_intake_run(&listener->radio, most_taken_s, elapsed_s);
        if (listener->radio.ended) hfv_rx_finish(listener->rx);
        if (listener->radio.ended) follow_band(listener);
    }
    hfv_tell_of_mishaps(config->board, config->radio, "an overrun lost some of the signal",
                        &listener->overruns);
    show_status(listener);
    return hfv_port_check(config->radio, transmitting, now_s, error) &&
           hfv_port_check(config->speaker, transmitting, now_s, error);
}

void hfv_listener_stop(hfv_listener *listener) {
    hfv_rx_finish(listener->rx);
    end(listener);
    show_status(listener);
}

static hfv_status make_parts(hfv_listener *listener) {
    const hfv_listener_config *config = &listener->config;
    hfv_input_level_start(&listener->input_level, config->radio->rate_hz, false);
    listener->playout =
        hfv_playout_create(config->speaker, config->speech_tap, config->speaker_tap);
    const hfv_resampler_config rates = {.in_rate_hz = config->radio->rate_hz,
                                        .out_rate_hz = HFV_SPEECH_RATE_HZ,
                                        .live = true,
                                        .on_samples = on_band_audio,
                                        .user = listener};
    hfv_status status =
        listener->playout ? hfv_resampler_create(&rates, &listener->to_band_audio) : HFV_ERR_MEMORY;
    if (status == HFV_OK)
        status = hfv_tap_connect(config->band_tap, rates.in_rate_hz, &listener->to_band_tap);
    if (status != HFV_OK) return status;
    hfv_rx_config receiver;
    hfv_rx_config_init(&receiver, sizeof receiver);
    receiver.rate_hz = config->radio->rate_hz;
    receiver.waveforms = HFV_WAVEFORM_ALL;
    receiver.speech_rate_hz = 0;
    receiver.lookahead_s = config->lookahead_s;
    receiver.phase_map = config->phase_map;
    receiver.reading = config->reading;
    receiver.on_start = on_start;
    receiver.on_speech = on_speech;
    receiver.on_diagnostics = on_diagnostics;
    receiver.on_end = on_end;
    receiver.user = listener;
    return hfv_rx_create(&receiver, &listener->rx);
}

hfv_listener *hfv_listener_create(const hfv_listener_config *config, hfv_error *error) {
    const hfv_talk_status earlier = hfv_board_status(config->board);
    hfv_listener *listener = malloc(sizeof *listener);
    if (listener)
        *listener = (hfv_listener){.config = *config,
                                   .radio = {.port = config->radio,
                                             .role = "the audio from the radio",
                                             .board = config->board,
                                             .on_samples = on_radio,
                                             .user = listener},
                                   .knobs = earlier.knobs,
                                   .ids_before = earlier.listener.heard.id,
                                   .status.heard = earlier.listener.heard,
                                   .now_s = NAN,
                                   .deaf_until_s = -INFINITY,
                                   .playing_until_s = -INFINITY};
    const hfv_status status = listener ? make_parts(listener) : HFV_ERR_MEMORY;
    if (status == HFV_OK) return listener;
    hfv_fail(error, "%s: cannot listen to it: %s", config->radio->name, hfv_status_text(status));
    hfv_listener_destroy(listener);
    return NULL;
}

void hfv_listener_destroy(hfv_listener *listener) {
    if (!listener) return;
    hfv_rx_destroy(listener->rx);
    hfv_playout_destroy(listener->playout);
    hfv_resampler_destroy(listener->to_band_tap);
    hfv_resampler_destroy(listener->to_band_audio);
    free(listener);
}
