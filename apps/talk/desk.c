#include "apps/talk/desk.h"

#include "apps/interrupt.h"
#include "apps/report/messages.h"
#include "apps/talk/events.h"
#include "radio/live/clock.h"

/* On leaving, a loopback is given time to play the end of what was sent. */
static const double quiet_enough_s = 0.3, longest_wait_s = 8;

static void post_warning(void *board, const char *text) {
    hfv_board_tell(board, HFV_EVENT_WARNING, "%s", text);
}

static bool open_recorder(hfv_desk *desk, hfv_recorder *recorder, double rate_hz, const char *path,
                          hfv_error *error) {
    return hfv_recorder_init(recorder, rate_hz, desk->board, error) &&
           (!path || hfv_recorder_start(recorder, path, &desk->settings->endpoint, error));
}

static bool make_sender(hfv_desk *desk, hfv_error *error) {
    const hfv_talk_settings *settings = desk->settings;
    hfv_sender_config config = {.signal = settings->signal,
                                .denoise = !settings->front_end.no_denoise,
                                .reserve_s = settings->reserve_s,
                                .microphone = desk->wiring.microphone,
                                .radio = desk->wiring.radio_out,
                                .ptt = desk->wiring.ptt,
                                .board = desk->board};
    config.signal.level_control = !settings->front_end.no_level_control;
    config.signal.limiter = !settings->front_end.no_limiter;
    desk->sender = hfv_sender_create(&config, error);
    return desk->sender != NULL;
}

static bool make_listener(hfv_desk *desk, hfv_error *error) {
    const hfv_talk_settings *settings = desk->settings;
    const hfv_listener_config config = {.phase_map = settings->signal.phase_map,
                                        .lookahead_s = settings->lookahead_s,
                                        .reserve_s = settings->reserve_s,
                                        .full_duplex =
                                            settings->full_duplex || hfv_talk_is_loopback(settings),
                                        .radio = desk->wiring.radio_in,
                                        .speaker = desk->wiring.speaker,
                                        .signal_tap = &desk->signal.tap,
                                        .speech_tap = &desk->speech.tap,
                                        .board = desk->board};
    desk->listener = hfv_listener_create(&config, error);
    return desk->listener != NULL;
}

bool hfv_desk_open(hfv_desk *desk, hfv_talk_settings *settings, bool on_screen, hfv_error *error) {
    *desk = (hfv_desk){.settings = settings, .board = hfv_board_create()};
    if (!desk->board) return hfv_fail(error, "out of memory");
    if (!on_screen || settings->report.log_path) desk->report = &settings->report;
    settings->endpoint.on_warning = post_warning;
    settings->endpoint.user = desk->board;
    if (!hfv_wiring_open(&desk->wiring, settings, error) ||
        !open_recorder(desk, &desk->speech, HFV_SPEECH_RATE_HZ, settings->speech_recording,
                       error) ||
        !open_recorder(desk, &desk->signal, desk->wiring.radio_in->rate_hz,
                       settings->signal_recording, error) ||
        !hfv_report_open(&settings->report, hfv_talk_takes_stdout(settings), &settings->endpoint,
                         error) ||
        (desk->wiring.ptt && !make_sender(desk, error)) || !make_listener(desk, error))
        return false;
    hfv_wiring_start(&desk->wiring);
    desk->station =
        hfv_station_start(desk->sender, desk->listener, desk->board, hfv_interrupt_flag(), error);
    if (desk->station && desk->report)
        hfv_report_ready(desk->report, settings, desk->wiring.tuned_to.utc_s);
    return desk->station != NULL;
}

void hfv_desk_order(hfv_desk *desk, hfv_order order) {
    if (desk->sender)
        hfv_board_order(desk->board, order);
    else if (order != HFV_ORDER_UNKEY && order != HFV_ORDER_DROP)
        post_warning(desk->board, "this station only listens: start it with --ptt to transmit");
}

void hfv_desk_leave(hfv_desk *desk) {
    desk->leaving = true;
    hfv_board_order(desk->board, HFV_ORDER_CLOSE);
}

static bool is_done(hfv_desk *desk) {
    const hfv_talk_status status = hfv_board_status(desk->board);
    const double now_s = hfv_steady_seconds();
    if (!desk->sender) return desk->leaving || (status.listener.ended && !status.listener.playing);
    if (status.sender.activity != HFV_SENDER_IDLE) desk->left_s = desk->busy_s = now_s;
    if (status.listener.receiving || status.listener.playing) desk->busy_s = now_s;
    return status.sender.closed &&
           (!hfv_talk_is_loopback(desk->settings) || now_s - desk->busy_s > quiet_enough_s ||
            now_s - desk->left_s > longest_wait_s);
}

bool hfv_desk_attend(hfv_desk *desk, hfv_samples_fn *on_signal, void *user) {
    hfv_recorder_run(&desk->speech, NULL, NULL);
    hfv_recorder_run(&desk->signal, on_signal, user);
    return hfv_station_attend(desk->station) && !hfv_report_failed(&desk->settings->report) &&
           !is_done(desk);
}

bool hfv_desk_take_event(hfv_desk *desk, hfv_talk_event *event) {
    if (!hfv_board_take_event(desk->board, event)) return false;
    if (desk->report) hfv_report_talk_event(desk->report, event, &desk->wiring.tuned_to);
    if (event->kind == HFV_EVENT_FAULT) {
        desk->faulted = true;
        hfv_fail(&desk->fault, "%s", event->text);
    }
    return true;
}

static void finish_recording(hfv_recorder *recorder) {
    hfv_recorder_run(recorder, NULL, NULL);
    hfv_recorder_stop(recorder);
}

static void print_last_events(hfv_desk *desk) {
    for (hfv_talk_event event; hfv_desk_take_event(desk, &event);) hfv_print_if_trouble(&event);
}

bool hfv_desk_close(hfv_desk *desk) {
    if (!desk->board) return true;
    const bool ran = desk->station != NULL;
    hfv_error error;
    if (ran) {
        if (!hfv_station_stop(desk->station, &error))
            hfv_board_tell(desk->board, HFV_EVENT_FAULT, "%s", error.text);
        finish_recording(&desk->speech);
        finish_recording(&desk->signal);
    } else {
        desk->report = NULL;
    }
    print_last_events(desk);
    hfv_sender_destroy(desk->sender);
    hfv_listener_destroy(desk->listener);
    const bool closed = hfv_wiring_close(&desk->wiring);
    print_last_events(desk);
    const bool reported = !ran || hfv_report_finish(&desk->settings->report, &error);
    if (!reported) hfv_print_error("%s", error.text);
    hfv_report_close(&desk->settings->report);
    hfv_recorder_free(&desk->speech);
    hfv_recorder_free(&desk->signal);
    hfv_board_destroy(desk->board);
    return closed && reported && !desk->faulted;
}
