#include "apps/talk/keyer/voice_keyer.h"

#include "apps/talk/keyer/message.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The end of its own signal may still be coming through the receiver and the card. */
static const double recovery_s = 0.6;
static const double most_lateness_s = 2;
static const char answered[] = "someone answered";

bool hfv_voice_keyer_init(hfv_voice_keyer *keyer, const hfv_talk_settings *settings,
                          hfv_board *board, const hfv_dial *dial, double band_rate_hz,
                          hfv_error *error) {
    *keyer = (hfv_voice_keyer){.settings = settings,
                               .board = board,
                               .dial = dial,
                               .detector = hfv_voice_detector_create(band_rate_hz)};
    for (size_t i = 0; i < settings->messages.count; i++)
        if (access(settings->messages.paths[i], R_OK) != 0)
            hfv_board_tell(board, HFV_EVENT_WARNING, "message %zu cannot be read: %s: %s", i + 1,
                           settings->messages.paths[i], strerror(errno));
    return keyer->detector || hfv_fail(error, "out of memory");
}

static void post(const hfv_voice_keyer *keyer, hfv_talk_event_kind kind, const char *text) {
    hfv_talk_event event = {.kind = kind, .number = keyer->sent};
    snprintf(event.text, sizeof event.text, "%.*s", (int)sizeof event.text - 1, text);
    hfv_board_post(keyer->board, &event);
}

void hfv_voice_keyer_stop(hfv_voice_keyer *keyer, const char *reason) {
    if (keyer->active) post(keyer, HFV_EVENT_PLAYED, reason);
    keyer->active = keyer->sending = keyer->listening = false;
}

static bool is_free(const hfv_talk_status *status) {
    return !status->orders_waiting && status->sender.activity == HFV_SENDER_IDLE &&
           !status->sender.on_air;
}

static hfv_message *prepare(const hfv_voice_keyer *keyer, const char *path, hfv_mode mode,
                            hfv_error *error) {
    hfv_message *message = hfv_message_load(path, mode, keyer->settings, error);
    if (!message) hfv_fail(error, "the message cannot be sent: %s", error->text);
    return message;
}

/* Reading it took time, in which another thread may have dropped the PTT. */
static void send_message(hfv_voice_keyer *keyer, hfv_message *message, hfv_mode mode) {
    keyer->sending = true;
    keyer->listening = keyer->went_out = false;
    if (hfv_board_status(keyer->board).knobs.drops != keyer->drops) {
        free(message);
        return;
    }
    keyer->sent++;
    post(keyer, HFV_EVENT_PLAY, keyer->path.text);
    hfv_board_order(keyer->board,
                    (hfv_order){.kind = HFV_ORDER_PLAY, .mode = mode, .message = message});
}

bool hfv_voice_keyer_start(hfv_voice_keyer *keyer, const char *path, bool repeat,
                           hfv_error *refusal) {
    const hfv_talk_status status = hfv_board_status(keyer->board);
    hfv_message *message = prepare(keyer, path, status.knobs.mode, refusal);
    if (!message) return false;
    hfv_voice_keyer_stop(keyer, "another message was begun");
    snprintf(keyer->path.text, sizeof keyer->path.text, "%s", path);
    keyer->active = true;
    keyer->sent = 0;
    keyer->count = repeat ? (unsigned)keyer->settings->repeat_count : 1;
    keyer->due_s = -INFINITY;
    keyer->drops = status.knobs.drops;
    keyer->dial_hz = hfv_dial_read(keyer->dial).dial_hz;
    if (is_free(&status))
        send_message(keyer, message, status.knobs.mode);
    else
        free(message);
    return true;
}

void hfv_voice_keyer_note(hfv_voice_keyer *keyer, const hfv_talk_event *event) {
    if (event->kind == HFV_EVENT_KEYED) keyer->went_out = true;
    if (event->kind == HFV_EVENT_FAULT) hfv_voice_keyer_stop(keyer, "there was a fault");
    if (event->kind == HFV_EVENT_LIMIT) hfv_voice_keyer_stop(keyer, "the time limit was reached");
    if (event->kind == HFV_EVENT_START && keyer->listening) hfv_voice_keyer_stop(keyer, answered);
}

void hfv_voice_keyer_hear(hfv_voice_keyer *keyer, const float *samples, size_t count) {
    if (keyer->active && !keyer->listening) return;
    if (hfv_voice_detector_push(keyer->detector, samples, count) && keyer->listening)
        hfv_voice_keyer_stop(keyer, answered);
}

static void end_sending(hfv_voice_keyer *keyer, double now_s) {
    keyer->sending = false;
    keyer->unkeyed_s = now_s;
    keyer->due_s = now_s + keyer->settings->repeat_gap_s;
    hfv_voice_detector_reset(keyer->detector);
    if (!keyer->went_out) hfv_voice_keyer_stop(keyer, "the rig was not keyed");
    if (keyer->sent == keyer->count) hfv_voice_keyer_stop(keyer, "all was sent");
}

void hfv_voice_keyer_attend(hfv_voice_keyer *keyer, double now_s) {
    if (!keyer->active) return;
    const hfv_talk_status status = hfv_board_status(keyer->board);
    if (status.knobs.drops != keyer->drops) hfv_voice_keyer_stop(keyer, "the PTT was dropped");
    /* A `tune` that came with the order is done by the time that the rig is keyed. */
    const double dial_hz = hfv_dial_read(keyer->dial).dial_hz;
    if (status.sender.activity == HFV_SENDER_PLAYING && status.sender.on_air)
        keyer->dial_hz = dial_hz;
    if (keyer->sent && !keyer->sending && fabs(dial_hz - keyer->dial_hz) >= 1)
        hfv_voice_keyer_stop(keyer, "the radio was tuned");
    if (!keyer->active || !is_free(&status)) return;
    if (keyer->sending) {
        end_sending(keyer, now_s);
    } else if (now_s < keyer->due_s) {
        keyer->listening = now_s > keyer->unkeyed_s + recovery_s;
    } else if (keyer->sent && now_s > keyer->due_s + most_lateness_s) {
        hfv_voice_keyer_stop(keyer, "the program was held up, and may have missed an answer");
    } else if (keyer->sent && status.listener.receiving) {
        hfv_voice_keyer_stop(keyer, answered);
    } else {
        hfv_error error;
        hfv_message *message = prepare(keyer, keyer->path.text, status.knobs.mode, &error);
        if (message)
            send_message(keyer, message, status.knobs.mode);
        else
            hfv_voice_keyer_stop(keyer, error.text);
    }
}

void hfv_voice_keyer_free(hfv_voice_keyer *keyer) {
    hfv_voice_detector_destroy(keyer->detector);
}
