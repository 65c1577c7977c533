#include "apps/talk/engine/sender.h"

#include "dsp/maths.h"

#include <stdlib.h>

/* After the time limit, a switch that is stuck must be seen to have let go for this long. */
static const double let_go_s = 1;
enum { MOST_ORDERS_A_STEP = 256 };

struct hfv_sender {
    hfv_sender_config config;
    hfv_over over;
    bool closing, told_of_lockout;
    double keyed_s, locked_out_until_s;
    unsigned overruns, underruns;
    hfv_sender_status status;
};

static void key(hfv_sender *sender, const hfv_order *order) {
    hfv_over *over = &sender->over;
    const bool locked_out = over->now_s < sender->locked_out_until_s;
    if (!locked_out && (order->kind != HFV_ORDER_PLAY || over->stage == HFV_OVER_IDLE)) {
        hfv_over_key(over, order);
        return;
    }
    free(order->message);
    if (!locked_out) return;
    sender->locked_out_until_s = over->now_s + let_go_s;
    if (!sender->told_of_lockout)
        hfv_board_tell(sender->config.board, HFV_EVENT_WARNING,
                       "the key is still down after the time limit: let go of it to key again");
    sender->told_of_lockout = true;
}

static void obey(hfv_sender *sender, const hfv_order *order) {
    if (order->kind < HFV_ORDER_UNKEY) {
        key(sender, order);
        return;
    }
    sender->locked_out_until_s = -INFINITY;
    sender->closing = order->kind == HFV_ORDER_QUIT;
    if (order->kind == HFV_ORDER_UNKEY)
        hfv_over_unkey(&sender->over);
    else if (order->kind == HFV_ORDER_DROP || !hfv_over_was_unkeyed(&sender->over))
        hfv_over_drop(&sender->over);
}

/* Once it is closing, only a drop still counts. */
static void take_orders(hfv_sender *sender) {
    hfv_order order;
    for (int i = 0; i < MOST_ORDERS_A_STEP && hfv_board_take_order(sender->config.board, &order);
         i++) {
        if (!sender->closing)
            obey(sender, &order);
        else if (order.kind == HFV_ORDER_DROP)
            hfv_over_drop(&sender->over);
        else
            free(order.message);
    }
}

static void mind_keyer(hfv_sender *sender) {
    hfv_over *over = &sender->over;
    hfv_error news;
    const hfv_keyer_news kind = hfv_keyer_poll(&over->keyer, over->now_s, &news);
    if (kind == HFV_KEYER_FINE) return;
    hfv_over_drop(over);
    if (kind == HFV_KEYER_LIMIT) {
        sender->locked_out_until_s = over->now_s + let_go_s;
        sender->told_of_lockout = false;
    }
    hfv_board_tell(sender->config.board,
                   kind == HFV_KEYER_LIMIT     ? HFV_EVENT_LIMIT
                   : kind == HFV_KEYER_REFUSED ? HFV_EVENT_WARNING
                                               : HFV_EVENT_FAULT,
                   "%s", news.text);
}

/* The operator is told what the rig did, not what it was asked to do. */
static void follow_rig(hfv_sender *sender) {
    hfv_sender_status *status = &sender->status;
    const double now_s = sender->over.now_s;
    const hfv_ptt_state state = hfv_ptt_state_of(sender->config.ptt);
    if (status->on_air) {
        const double on_air_s = now_s - sender->keyed_s;
        status->total_on_air_s += on_air_s - status->on_air_s;
        status->on_air_s = on_air_s;
    }
    if (state == HFV_PTT_CHANGING) return;
    status->stuck = state == HFV_PTT_STUCK;
    if (status->on_air == (state != HFV_PTT_OFF)) return;
    status->on_air = !status->on_air;
    const hfv_talk_event event = {.kind = status->on_air ? HFV_EVENT_KEYED : HFV_EVENT_UNKEYED,
                                  .mode = status->mode,
                                  .test = sender->over.stage == HFV_OVER_TESTING,
                                  .on_air_s = status->on_air_s};
    sender->keyed_s = now_s;
    status->on_air_s = 0;
    hfv_board_post(sender->config.board, &event);
}

static bool is_settled(const hfv_sender *sender) {
    return sender->over.stage == HFV_OVER_IDLE &&
           hfv_ptt_state_of(sender->config.ptt) != HFV_PTT_CHANGING;
}

static void show_status(hfv_sender *sender) {
    static const hfv_sender_activity activities[] = {[HFV_OVER_IDLE] = HFV_SENDER_IDLE,
                                                     [HFV_OVER_TALKING] = HFV_SENDER_TALKING,
                                                     [HFV_OVER_HANGING] = HFV_SENDER_FINISHING,
                                                     [HFV_OVER_TESTING] = HFV_SENDER_TESTING,
                                                     [HFV_OVER_PLAYING] = HFV_SENDER_PLAYING,
                                                     [HFV_OVER_DRAINING] = HFV_SENDER_FINISHING,
                                                     [HFV_OVER_IDENTIFYING] =
                                                         HFV_SENDER_IDENTIFYING,
                                                     [HFV_OVER_ENDED] = HFV_SENDER_FINISHING};
    const hfv_over *over = &sender->over;
    hfv_sender_status *status = &sender->status;
    if (!over->unbegun || !status->on_air) status->mode = over->mode;
    follow_rig(sender);
    status->activity = activities[over->stage];
    status->closed = sender->closing && is_settled(sender);
    status->backlog_s = fmax(hfv_coder_spare_s(over->coder) - over->reserve.now_s, 0);
    status->microphone = over->microphone.intake.level;
    status->microphone.peak *= over->microphone.gain;
    status->dropouts = sender->overruns + sender->underruns;
    hfv_board_show_sender(sender->config.board, status);
}

static bool check_devices(hfv_sender *sender, hfv_error *error) {
    const hfv_sender_config *config = &sender->config;
    hfv_over *over = &sender->over;
    const bool keyed = over->stage != HFV_OVER_IDLE;
    hfv_tell_of_mishaps(config->board, config->microphone, "an overrun lost some speech",
                        &sender->overruns);
    if (hfv_tell_of_mishaps(config->board, config->radio,
                            "an underrun left a gap in the signal; see --reserve",
                            &sender->underruns))
        hfv_reserve_raise(&over->reserve);
    return hfv_port_check(config->radio, keyed, over->now_s, error) &&
           hfv_port_check(config->microphone, keyed, over->now_s, error);
}

static void follow_knobs(hfv_sender *sender) {
    const hfv_knobs knobs = hfv_board_status(sender->config.board).knobs;
    hfv_over *over = &sender->over;
    over->microphone.gain = (float)hfv_db_to_amplitude(knobs.microphone_gain_db);
    if (!is_settled(sender) || sender->status.on_air) return;
    over->mode = knobs.mode;
    hfv_microphone_suit(&over->microphone, over->mode);
}

bool hfv_sender_step(hfv_sender *sender, double now_s, hfv_error *error) {
    hfv_over *over = &sender->over;
    const double elapsed_s = fmax(now_s - over->now_s, 0); /* Zero the first time, from NaN. */
    over->now_s = now_s;
    const bool working = check_devices(sender, error);
    if (working) {
        mind_keyer(sender);
        follow_knobs(sender);
        take_orders(sender);
        over->is_unkeying = sender->status.on_air && !sender->status.stuck;
        hfv_over_advance(over, elapsed_s);
    } else {
        hfv_over_drop(over);
    }
    show_status(sender);
    return working;
}

bool hfv_sender_stop(hfv_sender *sender, double now_s) {
    sender->over.now_s = now_s;
    hfv_over_drop(&sender->over);
    mind_keyer(sender);
    show_status(sender);
    return is_settled(sender);
}

static bool make_parts(hfv_sender *sender, hfv_error *error) {
    const hfv_sender_config *config = &sender->config;
    hfv_over *over = &sender->over;
    over->coder = hfv_coder_create(&config->signal, config->radio, error);
    const hfv_microphone_config microphone = {.port = config->microphone,
                                              .board = config->board,
                                              .denoise = config->denoise,
                                              .draw_s = hfv_port_draw_s(config->radio),
                                              .on_speech = hfv_coder_push,
                                              .user = over->coder};
    if (config->morse_wpm > 0 && hfv_call_from_mi(config->signal.mi, over->morse.call))
        over->morse_interval_s = config->morse_interval_s;
    return over->coder && (hfv_microphone_init(&over->microphone, &microphone) ||
                           hfv_fail(error, "out of memory"));
}

hfv_sender *hfv_sender_create(const hfv_sender_config *config, hfv_error *error) {
    hfv_sender *sender = malloc(sizeof *sender);
    if (!sender) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    /* What an earlier sender left undone must not key this one. */
    for (hfv_order stale; hfv_board_take_order(config->board, &stale);) free(stale.message);
    const hfv_talk_status earlier = hfv_board_status(config->board);
    *sender =
        (hfv_sender){.config = *config,
                     .over = {.keyer = {.ptt = config->ptt, .port = config->radio},
                              .reserve = hfv_reserve_for(config->radio, config->reserve_s),
                              .morse = {.words_per_minute = config->morse_wpm,
                                        .peak = hfv_db_to_amplitude(config->signal.peak_dbfs)},
                              .morse_interval_s = NAN,
                              .identified_s = -INFINITY,
                              .now_s = NAN,
                              .mode = earlier.knobs.mode},
                     .locked_out_until_s = -INFINITY,
                     .status.total_on_air_s = earlier.sender.total_on_air_s};
    if (make_parts(sender, error)) {
        show_status(sender);
        return sender;
    }
    hfv_sender_destroy(sender);
    return NULL;
}

void hfv_sender_destroy(hfv_sender *sender) {
    if (!sender) return;
    hfv_microphone_free(&sender->over.microphone);
    hfv_coder_destroy(sender->over.coder);
    free(sender->over.message);
    free(sender);
}
