/* Who may order what, and where each order goes. */
#include "apps/talk/desk.h"

#include "apps/talk/settings_line.h"
#include "dsp/maths.h"

#include <stdio.h>

bool hfv_desk_is_transmitting(const hfv_desk *desk) {
    const hfv_talk_status *status = &desk->status;
    return status->sender.activity != HFV_SENDER_IDLE || status->sender.on_air ||
           (status->orders_waiting && desk->owner);
}

void hfv_desk_refresh(hfv_desk *desk) {
    desk->status = hfv_board_status(desk->board);
    desk->reading = hfv_dial_read(desk->dial);
    const hfv_listener_status *listener = &desk->status.listener;
    if (listener->receiving && listener->heard.id == desk->heard.signal.id &&
        desk->reading.dial_hz == desk->heard.dial_hz)
        desk->heard_offset_hz = listener->heard.offset_hz;
    const hfv_sender_activity activity = desk->status.sender.activity;
    if ((desk->status.orders_waiting && !desk->disconnected) || desk->keyer.active) return;
    if (activity == HFV_SENDER_IDLE || activity >= HFV_SENDER_FINISHING)
        desk->grip = HFV_GRIP_LET_GO;
    if (activity == HFV_SENDER_IDLE) desk->owner = NULL;
}

/* With no sender to take them, orders would only pile up. */
static void to_sender(hfv_desk *desk, hfv_order_kind kind) {
    if (desk->sender)
        hfv_board_order(desk->board, (hfv_order){.kind = kind});
    else if (kind == HFV_ORDER_DROP)
        hfv_board_order(desk->board, (hfv_order){.kind = HFV_ORDER_REPLAY});
    if (kind != HFV_ORDER_QUIT) desk->grip = HFV_GRIP_LET_GO;
}

static bool is_held_by_another(const hfv_desk *desk, const hfv_client *client, hfv_error *refusal) {
    if (desk->grip == HFV_GRIP_LET_GO || desk->owner == client) return false;
    hfv_fail(refusal, "%s has the transmitter; only drop ends its transmission", desk->owner->name);
    return true;
}

static bool can_send(const hfv_desk *desk, hfv_error *refusal) {
    if (!desk->sends)
        return hfv_fail(refusal, "this station only listens: start it with --ptt to transmit");
    if (desk->leaving) return hfv_fail(refusal, "the station is closing");
    if (desk->disconnected) return hfv_fail(refusal, "it cannot transmit until its device is back");
    return desk->grip == HFV_GRIP_KEY || hfv_dial_allows_keying(desk->dial, refusal);
}

/* A live voice takes over from a message, whoever began that. */
static bool key(hfv_desk *desk, const hfv_client *client, hfv_order order, hfv_error *refusal) {
    hfv_voice_keyer_stop(&desk->keyer, "the key was pressed");
    if (!can_send(desk, refusal) ||
        (desk->grip == HFV_GRIP_KEY && is_held_by_another(desk, client, refusal)))
        return false;
    if (!hfv_board_order(desk->board, (hfv_order){.kind = order.kind}))
        return hfv_fail(refusal, "too many orders came at once");
    desk->owner = client;
    desk->grip = HFV_GRIP_KEY;
    return true;
}

static bool play(hfv_desk *desk, const hfv_client *client, hfv_order order, hfv_error *refusal) {
    const hfv_saved_messages *saved = &desk->settings->messages;
    if (!can_send(desk, refusal) || is_held_by_another(desk, client, refusal)) return false;
    if (desk->grip == HFV_GRIP_KEY || (desk->grip == HFV_GRIP_MESSAGE && desk->keyer.sending))
        return hfv_fail(refusal, "a message cannot begin until this transmission is over");
    if (!order.text && (order.number < 1 || order.number > saved->count))
        return hfv_fail(refusal, "there is no message %u: see --message", order.number);
    const char *name = order.text ? order.text : saved->paths[order.number - 1];
    const char *home = hfv_home_in(name);
    hfv_path path;
    if (snprintf(path.text, sizeof path.text, "%s%s", home ? home : "", home ? name + 1 : name) >=
        (int)sizeof path.text)
        return hfv_fail(refusal, "the message's name is too long");
    if (!hfv_voice_keyer_start(&desk->keyer, path.text, order.repeat, refusal)) return false;
    desk->owner = client;
    desk->grip = HFV_GRIP_MESSAGE;
    return true;
}

bool hfv_desk_can_replay(const hfv_desk *desk, unsigned id) {
    const hfv_listener_status *listener = &desk->status.listener;
    const hfv_log_entry *entry = hfv_logbook_find(&desk->logbook, id);
    return entry && entry->has_speech && id >= listener->first_kept;
}

static bool replay(hfv_desk *desk, hfv_order order, hfv_error *refusal) {
    if (hfv_desk_is_transmitting(desk) || desk->status.listener.receiving || desk->disconnected)
        return hfv_fail(refusal, "nothing can be replayed until the speaker is free");
    for (unsigned age = 0; !order.number && hfv_logbook_recent(&desk->logbook, age); age++) {
        const unsigned id = hfv_logbook_recent(&desk->logbook, age)->id;
        if (hfv_desk_can_replay(desk, id)) order.number = id;
    }
    if (!order.number) return hfv_fail(refusal, "nothing has been heard that could be replayed");
    if (!hfv_desk_can_replay(desk, order.number))
        return hfv_fail(refusal, "no speech is kept of transmission %u", order.number);
    hfv_board_order(desk->board, order);
    hfv_board_post(desk->board,
                   &(hfv_talk_event){.kind = HFV_EVENT_REPLAY, .number = order.number});
    return true;
}

/* The tones lie above the dial in USB, and below it in LSB. */
static bool aim_at_heard(const hfv_desk *desk, hfv_order *order, hfv_error *refusal) {
    const double offset_hz = desk->heard_offset_hz;
    if (!desk->heard.signal.id) return hfv_fail(refusal, "no station has been heard yet");
    order->kind = HFV_ORDER_TUNE;
    order->hz = round(desk->heard.dial_hz +
                      (desk->heard.sideband == HFV_SIDEBAND_LOWER ? -offset_hz : offset_hz));
    return isfinite(order->hz) || hfv_fail(refusal, "the dial of that station is not known");
}

static bool tune(hfv_desk *desk, hfv_order order, hfv_error *refusal) {
    if (hfv_desk_is_transmitting(desk))
        return hfv_fail(refusal, "the radio cannot be tuned or set while it transmits");
    if ((order.kind == HFV_ORDER_TUNE_HEARD && !aim_at_heard(desk, &order, refusal)) ||
        !hfv_dial_order(desk->dial, &order, refusal))
        return false;
    hfv_voice_keyer_stop(&desk->keyer, "the radio was tuned");
    return true;
}

static bool set_knob(hfv_desk *desk, hfv_order order, hfv_error *refusal) {
    if (!(fabs(order.gain_db) <= HFV_MOST_GAIN_DB))
        return hfv_fail(refusal, "a gain is at most %g dB either way", HFV_MOST_GAIN_DB);
    if (order.kind == HFV_ORDER_MODE && order.mode != HFV_MODE_SSB && !hfv_mode_info_of(order.mode))
        return hfv_fail(refusal, "there is no such mode");
    hfv_board_order(desk->board, order);
    if (order.kind == HFV_ORDER_MONITOR)
        hfv_board_post(desk->board, &(hfv_talk_event){.kind = HFV_EVENT_MONITOR, .on = order.on});
    if (order.kind != HFV_ORDER_MODE) return true;
    hfv_board_post(desk->board, &(hfv_talk_event){.kind = HFV_EVENT_MODE, .mode = order.mode});
    hfv_desk_refresh(desk);
    hfv_dial_attend(desk->dial, &desk->status);
    return true;
}

static bool stop(hfv_desk *desk, hfv_order_kind kind, const char *reason) {
    hfv_voice_keyer_stop(&desk->keyer, reason);
    to_sender(desk, kind);
    return true;
}

static bool obey(hfv_desk *desk, const hfv_client *client, hfv_order order, hfv_error *refusal) {
    switch (order.kind) {
    case HFV_ORDER_KEY:
    case HFV_ORDER_TEST: return key(desk, client, order, refusal);
    case HFV_ORDER_PLAY: return play(desk, client, order, refusal);
    case HFV_ORDER_UNKEY:
        return !is_held_by_another(desk, client, refusal) &&
               stop(desk, order.kind, "it was unkeyed");
    case HFV_ORDER_DROP: return stop(desk, order.kind, "the PTT was dropped");
    case HFV_ORDER_QUIT:
        desk->leaving = true;
        return stop(desk, order.kind, "the station is closing");
    case HFV_ORDER_REPLAY: return replay(desk, order, refusal);
    case HFV_ORDER_TUNE:
    case HFV_ORDER_TUNE_BY:
    case HFV_ORDER_TUNE_HEARD:
    case HFV_ORDER_SET_RIG: return tune(desk, order, refusal);
    case HFV_ORDER_LOG:
        return hfv_logbook_add_contact(&desk->logbook, order.text, desk->status.knobs.mode,
                                       &desk->reading, refusal);
    default: return set_knob(desk, order, refusal);
    }
}

bool hfv_desk_order(hfv_desk *desk, const hfv_client *client, hfv_order order, hfv_error *refusal) {
    hfv_desk_refresh(desk);
    order.message = NULL;
    const bool obeyed = obey(desk, client, order, refusal);
    hfv_desk_refresh(desk);
    return obeyed;
}

void hfv_desk_part(hfv_desk *desk, const hfv_client *client) {
    static const hfv_client departed = {"a client that has gone"};
    if (desk->owner != client) return;
    hfv_desk_refresh(desk);
    if (desk->grip != HFV_GRIP_LET_GO) stop(desk, HFV_ORDER_DROP, "its client has gone");
    if (desk->owner) desk->owner = &departed;
}
