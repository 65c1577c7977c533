/* radio -> receiver -> backlog -> the speaker's rate -> the speaker's queue */
#include "apps/talk/engine/listener.h"

#include "apps/talk/engine/backlog.h"
#include "apps/talk/engine/intake.h"
#include "apps/talk/engine/reserve.h"
#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "link/modes.h"

#include <stdlib.h>

static const double most_taken_s = 0.25;
/* Of the reserve. A gap in the speech does less harm than one in the signal. */
static const double speaker_share = 0.5;
static const double superframe_work_s = 0.04; /* The time to decode one varies much. */
static const double snr_smoothing = 0.03;     /* A frame's share. */

struct hfv_listener {
    hfv_listener_config config;
    hfv_intake radio;
    hfv_rx *rx;
    hfv_backlog *backlog;
    hfv_resampler *resampler;
    bool deaf;     /* The station's own signal may be coming back. */
    bool speaking; /* This transmission has given speech. */
    double now_s, held_until_s, deaf_until_s, playing_until_s;
    hfv_reserve reserve;
    unsigned overruns, underruns;
    hfv_listener_status status;
};

static void on_radio(void *user, const float *samples, size_t count) {
    static const float silence[256];
    hfv_listener *listener = user;
    if (listener->config.signal_tap) hfv_ring_write(listener->config.signal_tap, samples, count);
    if (!listener->deaf) {
        hfv_rx_push(listener->rx, samples, count);
        return;
    }
    for (size_t part; count; count -= part) {
        part = hfv_min_size(count, HFV_COUNT(silence));
        hfv_rx_push(listener->rx, silence, part);
    }
}

static void post(hfv_listener *listener, hfv_talk_event_kind kind, const hfv_transmission *heard) {
    listener->status.receiving = kind == HFV_EVENT_START;
    listener->status.heard = *heard;
    listener->status.snr_db = heard->snr_db;
    hfv_board_post(listener->config.board, &(hfv_talk_event){.kind = kind, .heard = *heard});
}

static void on_start(void *user, const hfv_transmission *heard) {
    post(user, HFV_EVENT_START, heard);
}

static void on_diagnostics(void *user, const hfv_transmission *heard,
                           const hfv_rx_diagnostics *frame) {
    hfv_listener_status *status = &((hfv_listener *)user)->status;
    status->heard = *heard;
    status->snr_db += snr_smoothing * (frame->snr_db - status->snr_db);
}

/* The speaker waits for a head start at first, and again whenever its queue has run dry. */
static void hold_speaker_if_dry(hfv_listener *listener) {
    hfv_port *speaker = listener->config.speaker;
    if (speaker->open && hfv_port_queued_s(speaker) == 0) {
        if (listener->speaking) {
            listener->underruns++;
            hfv_reserve_raise(&listener->reserve);
        }
        speaker->open = false;
        listener->held_until_s = NAN;
    }
    listener->speaking = true;
}

/* What came first must last until the next frame, or superframe, and leave the reserve. */
static void pace_speaker(hfv_listener *listener, double elapsed_s) {
    hfv_port *speaker = listener->config.speaker;
    const double excess_s = hfv_port_queued_s(speaker) - listener->reserve.now_s;
    if (speaker->open) {
        if (listener->speaking) hfv_backlog_note(listener->backlog, excess_s, elapsed_s);
        return;
    }
    const hfv_mode heard = listener->status.heard.mode;
    const hfv_mode_info *mode = hfv_mode_info_of(heard);
    const double next_frame_s = mode ? mode->frame_s : hfv_waveform_of(heard)->modem_frame_s;
    if (isnan(listener->held_until_s))
        listener->held_until_s =
            listener->now_s + next_frame_s + hfv_port_draw_s(speaker) - excess_s;
    speaker->open = listener->now_s >= listener->held_until_s;
    hfv_backlog_forget(listener->backlog);
}

static void on_speech(void *user, const hfv_transmission *heard, const float *speech,
                      size_t count) {
    hfv_listener *listener = user;
    if (listener->config.speech_tap) hfv_ring_write(listener->config.speech_tap, speech, count);
    if (!listener->speaking)
        listener->reserve = hfv_reserve_for(
            listener->config.speaker, listener->config.reserve_s * speaker_share +
                                          (heard->mode == HFV_MODE_800 ? superframe_work_s : 0));
    hold_speaker_if_dry(listener);
    hfv_backlog_push(listener->backlog, speech, count);
}

static void on_paced(void *user, const float *speech, size_t count) {
    hfv_resampler_push(((hfv_listener *)user)->resampler, speech, count);
}

static void on_resampled(void *user, const float *samples, size_t count) {
    hfv_ring_write(&((hfv_listener *)user)->config.speaker->ring, samples, count);
}

static void on_end(void *user, const hfv_transmission *heard) {
    hfv_listener *listener = user;
    if (listener->speaking) {
        hfv_backlog_finish(listener->backlog);
        hfv_resampler_finish(listener->resampler);
    }
    listener->speaking = false;
    post(listener, HFV_EVENT_END, heard);
}

/* Whatever is being heard ends, and the speaker falls silent before the microphone opens. */
static void follow_sender(hfv_listener *listener, bool transmitting) {
    const hfv_listener_config *config = &listener->config;
    if (transmitting && !config->full_duplex)
        listener->deaf_until_s = listener->now_s + config->radio->latency_s;
    const bool deaf = listener->now_s <= listener->deaf_until_s;
    if (deaf && !listener->deaf) {
        hfv_rx_finish(listener->rx);
        hfv_ring_discard(&config->speaker->ring);
    }
    listener->deaf = deaf;
}

static void show_status(hfv_listener *listener) {
    const hfv_port *speaker = listener->config.speaker;
    hfv_listener_status *status = &listener->status;
    if (hfv_port_queued_s(speaker) > 0)
        listener->playing_until_s = listener->now_s + speaker->latency_s;
    status->playing = listener->now_s <= listener->playing_until_s;
    status->ended = listener->radio.ended;
    status->radio = listener->radio.level;
    status->dropouts = listener->overruns + listener->underruns;
    hfv_board_show_listener(listener->config.board, status);
}

bool hfv_listener_step(hfv_listener *listener, double now_s, hfv_error *error) {
    const hfv_listener_config *config = &listener->config;
    const double elapsed_s = fmax(now_s - listener->now_s, 0); /* Zero the first time, from NaN. */
    const bool transmitting = hfv_board_status(config->board).sender.activity != HFV_SENDER_IDLE;
    listener->now_s = now_s;
    follow_sender(listener, transmitting);
    pace_speaker(listener, elapsed_s);
    if (!listener->radio.ended) {
        hfv_intake_run(&listener->radio, most_taken_s, elapsed_s);
        if (listener->radio.ended) hfv_rx_finish(listener->rx);
    }
    hfv_tell_of_mishaps(config->board, config->radio, "an overrun lost some of the signal",
                        &listener->overruns);
    show_status(listener);
    return hfv_port_check(config->radio, transmitting, now_s, error) &&
           hfv_port_check(config->speaker, transmitting, now_s, error);
}

void hfv_listener_stop(hfv_listener *listener) {
    hfv_rx_finish(listener->rx);
    show_status(listener);
}

static hfv_status make_parts(hfv_listener *listener) {
    const hfv_listener_config *config = &listener->config;
    listener->backlog = hfv_backlog_create(hfv_port_draw_s(config->speaker), on_paced, listener);
    const hfv_resampler_config rates = {.in_rate_hz = HFV_SPEECH_RATE_HZ,
                                        .out_rate_hz = config->speaker->rate_hz,
                                        .live = true,
                                        .on_samples = on_resampled,
                                        .user = listener};
    const hfv_status status =
        listener->backlog ? hfv_resampler_create(&rates, &listener->resampler) : HFV_ERR_MEMORY;
    if (status != HFV_OK) return status;
    hfv_rx_config receiver;
    hfv_rx_config_init(&receiver, sizeof receiver);
    receiver.rate_hz = config->radio->rate_hz;
    receiver.lookahead_s = config->lookahead_s;
    receiver.waveforms = HFV_WAVEFORM_ALL;
    receiver.phase_map = config->phase_map;
    receiver.on_start = on_start;
    receiver.on_speech = on_speech;
    receiver.on_diagnostics = on_diagnostics;
    receiver.on_end = on_end;
    receiver.user = listener;
    return hfv_rx_create(&receiver, &listener->rx);
}

hfv_listener *hfv_listener_create(const hfv_listener_config *config, hfv_error *error) {
    hfv_listener *listener = malloc(sizeof *listener);
    if (listener)
        *listener = (hfv_listener){.config = *config,
                                   .radio = {.port = config->radio,
                                             .role = "the audio from the radio",
                                             .board = config->board,
                                             .on_samples = on_radio,
                                             .user = listener},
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
    hfv_backlog_destroy(listener->backlog);
    hfv_resampler_destroy(listener->resampler);
    free(listener);
}
