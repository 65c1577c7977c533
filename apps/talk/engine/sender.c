/* microphone -> 8 kHz -> front end -> backlog -> coder -> the radio's queue
 *
 * Speech is coded as it comes, so what is said during the preamble waits in the radio's queue. */
#include "apps/talk/engine/sender.h"

#include "apps/front_end.h"
#include "apps/talk/engine/backlog.h"
#include "apps/talk/engine/coder.h"
#include "apps/talk/engine/intake.h"
#include "apps/talk/engine/reserve.h"
#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "radio/ptt/keyer.h"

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

typedef enum {
    IDLE,
    TALKING,
    HANGING, /* Unkeyed, while the last of the speech comes through the microphone's buffers. */
    TESTING,
    DRAINING,
    ENDED /* All is in the queue, and the keyer does the rest. */
} sender_stage;

struct hfv_sender {
    hfv_sender_config config;
    hfv_intake microphone;
    hfv_resampler *resampler;
    hfv_front_end *front_end;
    hfv_backlog *backlog;
    hfv_coder *coder;
    hfv_keyer keyer;
    sender_stage stage;
    bool closing;
    double now_s, keyed_s, stage_ends_s;
    hfv_reserve reserve;
    unsigned overruns, underruns;
    hfv_sender_status status;
};

static bool takes_speech(const hfv_sender *sender) {
    return sender->stage == TALKING || sender->stage == HANGING;
}

static void on_microphone(void *user, const float *samples, size_t count) {
    hfv_resampler_push(((hfv_sender *)user)->resampler, samples, count);
}

static void on_speech(void *user, const float *speech, size_t count) {
    hfv_sender *sender = user;
    (takes_speech(sender) ? hfv_backlog_push : hfv_backlog_overhear)(sender->backlog, speech,
                                                                     count);
}

static void drop(hfv_sender *sender) {
    hfv_keyer_drop(&sender->keyer);
    hfv_coder_abandon(sender->coder);
    hfv_backlog_finish(sender->backlog);
    sender->stage = IDLE;
}

static void key(hfv_sender *sender, sender_stage stage) {
    hfv_port *radio = sender->config.radio;
    if (sender->stage == ENDED)
        hfv_ring_write(&radio->ring, NULL, (size_t)(gap_between_transmissions_s * radio->rate_hz));
    if (sender->stage == IDLE || sender->stage == ENDED) {
        sender->status.mode = sender->status.next_mode;
        hfv_coder_begin(sender->coder, sender->status.mode);
    }
    hfv_keyer_key(&sender->keyer, sender->now_s);
    sender->stage = stage;
    sender->stage_ends_s = stage == TESTING ? sender->now_s + HFV_TEST_SIGNAL_S : INFINITY;
}

static void unkey(hfv_sender *sender) {
    if (sender->stage == TESTING) sender->stage_ends_s = sender->now_s;
    if (sender->stage != TALKING) return;
    sender->stage = HANGING;
    sender->stage_ends_s = sender->now_s + sender->config.microphone->latency_s + hang_s;
}

static bool was_unkeyed(const hfv_sender *sender) {
    return sender->stage == HANGING || sender->now_s >= sender->stage_ends_s;
}

static void switch_mode(hfv_sender *sender, hfv_mode mode) {
    sender->status.next_mode = mode;
    hfv_board_post(sender->config.board, &(hfv_talk_event){.kind = HFV_EVENT_MODE, .mode = mode});
}

static void obey(hfv_sender *sender, hfv_order order) {
    switch (order) {
    case HFV_ORDER_KEY: key(sender, TALKING); break;
    case HFV_ORDER_TEST: key(sender, TESTING); break;
    case HFV_ORDER_UNKEY: unkey(sender); break;
    case HFV_ORDER_DROP: drop(sender); break;
    case HFV_ORDER_MODE_2400: switch_mode(sender, HFV_MODE_2400); break;
    case HFV_ORDER_MODE_800: switch_mode(sender, HFV_MODE_800); break;
    case HFV_ORDER_CLOSE:
        sender->closing = true;
        if (!was_unkeyed(sender)) drop(sender);
        break;
    }
}

/* A gap in the signal would cost the listener its timing, so a late microphone is covered for. */
static double queue_to_keep_s(const hfv_sender *sender) {
    if (sender->stage == TESTING || sender->microphone.ended)
        return sender->reserve.now_s + unspoken_queue_s;
    const double lateness_s = fmax(sender->config.microphone->latency_s / 2, least_lateness_s);
    const double next_draw_s = fmax(hfv_port_draw_s(sender->config.radio), least_lateness_s);
    return sender->microphone.quiet_s > lateness_s ? next_draw_s : 0;
}

static void keep_signal_going(hfv_sender *sender) {
    static const float silence[HFV_SPEECH_RATE_HZ / 200];
    const double wanted_s = queue_to_keep_s(sender);
    while (hfv_port_queued_s(sender->config.radio) < wanted_s)
        hfv_coder_push(sender->coder, silence, HFV_COUNT(silence));
}

static void take_speech(hfv_sender *sender, double elapsed_s) {
    const double room_s = HFV_TALK_RING_S - room_for_ending_s - hfv_coder_spare_s(sender->coder);
    if (takes_speech(sender)) {
        if (sender->keyer.stage != HFV_KEYER_SENDING) hfv_backlog_forget(sender->backlog);
        hfv_backlog_note(sender->backlog, hfv_coder_spare_s(sender->coder) - sender->reserve.now_s,
                         elapsed_s);
    }
    hfv_intake_run(&sender->microphone, fmin(room_s, most_taken_s), elapsed_s);
}

static void advance(hfv_sender *sender) {
    hfv_port *microphone = sender->config.microphone;
    const bool is_over = sender->now_s >= sender->stage_ends_s;
    if (takes_speech(sender) || sender->stage == TESTING) {
        keep_signal_going(sender);
        if (!is_over || hfv_port_queued_s(microphone) > hang_s) return;
        hfv_backlog_finish(sender->backlog);
        sender->stage = DRAINING;
    }
    const double last_moment_s =
        sender->reserve.now_s + sender->config.radio->latency_s + ending_margin_s;
    if (sender->stage == DRAINING && hfv_coder_spare_s(sender->coder) < last_moment_s) {
        hfv_coder_end(sender->coder);
        hfv_keyer_release(&sender->keyer);
        sender->stage = ENDED;
    }
    if (sender->stage == ENDED && sender->keyer.stage == HFV_KEYER_IDLE) sender->stage = IDLE;
}

static void mind_keyer(hfv_sender *sender) {
    hfv_error news;
    const hfv_keyer_news kind = hfv_keyer_poll(&sender->keyer, sender->now_s, &news);
    if (kind == HFV_KEYER_FINE) return;
    drop(sender);
    hfv_board_tell(sender->config.board,
                   kind == HFV_KEYER_LIMIT ? HFV_EVENT_LIMIT : HFV_EVENT_FAULT, "%s", news.text);
}

/* The operator is told what the rig did, not what it was asked to do. */
static void follow_rig(hfv_sender *sender) {
    hfv_sender_status *status = &sender->status;
    const hfv_ptt_state state = hfv_ptt_state_of(sender->config.ptt);
    if (status->on_air) {
        const double on_air_s = sender->now_s - sender->keyed_s;
        status->total_on_air_s += on_air_s - status->on_air_s;
        status->on_air_s = on_air_s;
    }
    if (state == HFV_PTT_CHANGING) return;
    status->stuck = state == HFV_PTT_STUCK;
    if (status->on_air == (state != HFV_PTT_OFF)) return;
    status->on_air = !status->on_air;
    const hfv_talk_event event = {.kind = status->on_air ? HFV_EVENT_KEYED : HFV_EVENT_UNKEYED,
                                  .mode = status->mode,
                                  .test = sender->stage == TESTING,
                                  .on_air_s = status->on_air_s};
    sender->keyed_s = sender->now_s;
    status->on_air_s = 0;
    hfv_board_post(sender->config.board, &event);
}

static bool is_settled(const hfv_sender *sender) {
    return sender->stage == IDLE && hfv_ptt_state_of(sender->config.ptt) != HFV_PTT_CHANGING;
}

static void show_status(hfv_sender *sender) {
    static const hfv_sender_activity activities[] = {
        [IDLE] = HFV_SENDER_IDLE,          [TALKING] = HFV_SENDER_TALKING,
        [HANGING] = HFV_SENDER_FINISHING,  [TESTING] = HFV_SENDER_TESTING,
        [DRAINING] = HFV_SENDER_FINISHING, [ENDED] = HFV_SENDER_FINISHING};
    hfv_sender_status *status = &sender->status;
    follow_rig(sender);
    if (sender->stage == IDLE) status->mode = status->next_mode;
    status->activity = activities[sender->stage];
    status->closed = sender->closing && is_settled(sender);
    status->backlog_s = fmax(hfv_coder_spare_s(sender->coder) - sender->reserve.now_s, 0);
    status->microphone = sender->microphone.level;
    status->dropouts = sender->overruns + sender->underruns;
    hfv_board_show_sender(sender->config.board, status);
}

static bool check_devices(hfv_sender *sender, hfv_error *error) {
    const hfv_sender_config *config = &sender->config;
    const bool keyed = sender->stage != IDLE;
    hfv_tell_of_mishaps(config->board, config->microphone, "an overrun lost some speech",
                        &sender->overruns);
    if (hfv_tell_of_mishaps(config->board, config->radio,
                            "an underrun left a gap in the signal; see --reserve",
                            &sender->underruns))
        hfv_reserve_raise(&sender->reserve);
    return hfv_port_check(config->radio, keyed, sender->now_s, error) &&
           hfv_port_check(config->microphone, keyed, sender->now_s, error);
}

bool hfv_sender_step(hfv_sender *sender, double now_s, hfv_error *error) {
    const double elapsed_s = fmax(now_s - sender->now_s, 0); /* Zero the first time, from NaN. */
    sender->now_s = now_s;
    const bool working = check_devices(sender, error);
    if (working) {
        mind_keyer(sender);
        for (hfv_order order;
             !sender->closing && hfv_board_take_order(sender->config.board, &order);)
            obey(sender, order);
        take_speech(sender, elapsed_s);
        advance(sender);
    } else {
        drop(sender);
    }
    show_status(sender);
    return working;
}

bool hfv_sender_stop(hfv_sender *sender, double now_s) {
    sender->now_s = now_s;
    drop(sender);
    mind_keyer(sender);
    show_status(sender);
    return is_settled(sender);
}

static bool make_speech_path(hfv_sender *sender) {
    sender->backlog =
        hfv_backlog_create(hfv_port_draw_s(sender->config.radio), hfv_coder_push, sender->coder);
    sender->front_end = hfv_front_end_create(sender->config.denoise, on_speech, sender);
    const hfv_resampler_config rates = {.in_rate_hz = sender->config.microphone->rate_hz,
                                        .out_rate_hz = HFV_SPEECH_RATE_HZ,
                                        .live = true,
                                        .on_samples = hfv_front_end_push,
                                        .user = sender->front_end};
    return sender->backlog && sender->front_end &&
           hfv_resampler_create(&rates, &sender->resampler) == HFV_OK;
}

hfv_sender *hfv_sender_create(const hfv_sender_config *config, hfv_error *error) {
    hfv_sender *sender = malloc(sizeof *sender);
    if (!sender) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *sender = (hfv_sender){.config = *config,
                           .microphone = {.port = config->microphone,
                                          .role = "the microphone",
                                          .board = config->board,
                                          .on_samples = on_microphone,
                                          .user = sender},
                           .coder = hfv_coder_create(&config->signal, config->radio, error),
                           .keyer = {.ptt = config->ptt, .port = config->radio},
                           .now_s = NAN,
                           .reserve = hfv_reserve_for(config->radio, config->reserve_s),
                           .status.next_mode = config->signal.mode};
    if (sender->coder && (make_speech_path(sender) || hfv_fail(error, "out of memory"))) {
        show_status(sender);
        return sender;
    }
    hfv_sender_destroy(sender);
    return NULL;
}

void hfv_sender_destroy(hfv_sender *sender) {
    if (!sender) return;
    hfv_resampler_destroy(sender->resampler);
    hfv_front_end_destroy(sender->front_end);
    hfv_backlog_destroy(sender->backlog);
    hfv_coder_destroy(sender->coder);
    free(sender);
}
