#include "apps/talk/engine/over.h"

#include "dsp/maths.h"

#include <stdlib.h>

/* The microphone stays open a little after unkeying, as people let go on their last syllable. */
static const double hang_s = 0.15;
/* The transmission is ended only when its queue is nearly out, so that keying again continues it.
 */
static const double ending_margin_s = 0.1;
static const double gap_between_transmissions_s = 0.5;
static const double room_for_ending_s = 3; /* And for the next preamble. */
static const double least_lateness_s = 0.015, most_taken_s = 0.05;
static const double unspoken_queue_s = 0.1;

static void enter(hfv_over *over, hfv_over_stage stage, double lasting_s) {
    free(over->message);
    over->message = NULL;
    over->stage = stage;
    over->stage_ends_s = over->now_s + lasting_s;
}

static bool takes_speech(const hfv_over *over) {
    return !over->unbegun && (over->stage == HFV_OVER_TALKING || over->stage == HFV_OVER_HANGING);
}

void hfv_over_key(hfv_over *over, const hfv_order *order) {
    const bool is_new = over->stage == HFV_OVER_IDLE || over->stage >= HFV_OVER_IDENTIFYING;
    const bool starts_afresh = !is_new && hfv_over_was_unkeyed(over) && order->mode != over->mode;
    if (starts_afresh && !over->unbegun) {
        hfv_backlog_finish(over->microphone.path->backlog);
        hfv_coder_end(over->coder);
    }
    if (is_new || starts_afresh) {
        over->unbegun = true;
        over->mode = order->mode;
    }
    if (order->kind == HFV_ORDER_KEY) {
        enter(over, HFV_OVER_TALKING, INFINITY);
    } else if (order->kind == HFV_ORDER_TEST) {
        enter(over, HFV_OVER_TESTING, HFV_TEST_SIGNAL_S);
    } else {
        enter(over, HFV_OVER_PLAYING, INFINITY);
        over->message = order->message;
        over->played = 0;
    }
}

void hfv_over_unkey(hfv_over *over) {
    if (over->stage == HFV_OVER_TESTING || over->stage == HFV_OVER_PLAYING)
        over->stage_ends_s = over->now_s;
    if (over->stage == HFV_OVER_TALKING)
        enter(over, HFV_OVER_HANGING, over->microphone.intake.port->latency_s + hang_s);
}

void hfv_over_drop(hfv_over *over) {
    hfv_keyer_drop(&over->keyer);
    hfv_coder_abandon(over->coder);
    hfv_backlog_finish(over->microphone.path->backlog);
    over->unbegun = false;
    enter(over, HFV_OVER_IDLE, INFINITY);
}

bool hfv_over_was_unkeyed(const hfv_over *over) {
    return over->stage == HFV_OVER_HANGING || over->stage >= HFV_OVER_DRAINING ||
           over->now_s >= over->stage_ends_s;
}

/* What was dropped takes up room until the device next draws, so the rig may have to wait. */
static void begin_if_there_is_room(hfv_over *over) {
    hfv_port *radio = over->keyer.port;
    if ((double)hfv_ring_space(&radio->ring) < room_for_ending_s * radio->rate_hz) return;
    /* Each transmission is seen to end before the next begins. */
    if (over->keyer.stage == HFV_KEYER_IDLE && over->is_unkeying) return;
    if (over->keyer.stage != HFV_KEYER_IDLE && over->mode != HFV_MODE_SSB)
        hfv_ring_write(&radio->ring, NULL, (size_t)(gap_between_transmissions_s * radio->rate_hz));
    hfv_microphone_suit(&over->microphone, over->mode);
    hfv_coder_begin(over->coder, over->mode);
    hfv_keyer_key(&over->keyer, over->now_s);
    over->unbegun = false;
}

static void take_speech(hfv_over *over, double elapsed_s) {
    hfv_microphone *microphone = &over->microphone;
    const double spare_s = hfv_coder_spare_s(over->coder);
    microphone->open = takes_speech(over);
    if (microphone->open) {
        if (over->keyer.stage != HFV_KEYER_SENDING) hfv_backlog_forget(microphone->path->backlog);
        hfv_backlog_note(microphone->path->backlog, spare_s - over->reserve.now_s, elapsed_s);
    }
    hfv_intake_run(&microphone->intake,
                   fmin(HFV_TALK_RING_S - room_for_ending_s - spare_s, most_taken_s), elapsed_s);
}

/* A gap in the signal would cost the listener its timing, so a late microphone is covered for. */
static double queue_to_keep_s(const hfv_over *over) {
    const hfv_intake *microphone = &over->microphone.intake;
    if (!takes_speech(over) || microphone->ended) return over->reserve.now_s + unspoken_queue_s;
    const double lateness_s = fmax(microphone->port->latency_s / 2, least_lateness_s);
    const double next_draw_s = fmax(hfv_port_draw_s(over->keyer.port), least_lateness_s);
    return microphone->quiet_s > lateness_s ? next_draw_s : 0;
}

static void play_message(hfv_over *over) {
    const double wanted_s = queue_to_keep_s(over) - hfv_coder_spare_s(over->coder);
    const double rate_hz = hfv_speech_rate_of(hfv_speech_width_of(over->mode));
    const size_t count =
        hfv_min_size((size_t)(fmax(wanted_s, 0) * rate_hz), over->message->count - over->played);
    hfv_coder_push(over->coder, over->message->speech + over->played, count);
    over->played += count;
    if (over->played == over->message->count) over->stage_ends_s = over->now_s;
}

static void keep_signal_going(hfv_over *over) {
    if (over->stage == HFV_OVER_PLAYING)
        play_message(over);
    else
        hfv_coder_fill(over->coder, queue_to_keep_s(over), over->stage == HFV_OVER_TESTING);
    if (over->now_s < over->stage_ends_s ||
        hfv_port_queued_s(over->microphone.intake.port) > hang_s)
        return;
    hfv_backlog_finish(over->microphone.path->backlog);
    enter(over, HFV_OVER_DRAINING, INFINITY);
}

static void end(hfv_over *over) {
    hfv_keyer_release(&over->keyer);
    enter(over, HFV_OVER_ENDED, INFINITY);
}

static void end_signal(hfv_over *over) {
    hfv_coder_end(over->coder);
    over->morse.letter = over->morse.element = 0;
    if (over->now_s - over->identified_s >= over->morse_interval_s)
        enter(over, HFV_OVER_IDENTIFYING, INFINITY);
    else
        end(over);
}

void hfv_over_advance(hfv_over *over, double elapsed_s) {
    hfv_port *radio = over->keyer.port;
    if (over->unbegun) begin_if_there_is_room(over);
    take_speech(over, elapsed_s);
    if (over->unbegun || over->stage == HFV_OVER_IDLE) return;
    if (over->stage < HFV_OVER_DRAINING) keep_signal_going(over);
    const bool is_nearly_out =
        hfv_coder_spare_s(over->coder) < over->reserve.now_s + radio->latency_s + ending_margin_s;
    if (over->stage == HFV_OVER_DRAINING && is_nearly_out) end_signal(over);
    if (over->stage == HFV_OVER_IDENTIFYING && is_nearly_out &&
        !hfv_morse_write(&over->morse, radio)) {
        over->identified_s = over->now_s;
        end(over);
    }
    if (over->stage == HFV_OVER_ENDED && over->keyer.stage == HFV_KEYER_IDLE)
        enter(over, HFV_OVER_IDLE, INFINITY);
}
