#include "apps/talk/desk.h"

#include "apps/report/messages.h"
#include "apps/talk/events.h"
#include "radio/live/clock.h"

#include <unistd.h>

enum { TURN_MS = 20, READERS_GRACE_MS = 50, MOST_EVENTS_A_PASS = 512 };
/* On leaving, a loopback is given time to play the end of what was sent. */
static const double quiet_enough_s = 0.3, longest_wait_s = 8;
/* A flood of orders waits in its own pipe, so that the sender and the other clients keep up. */
static const double rest_after_input_s = 0.002;

static void post_warning(void *board, const char *text) {
    hfv_board_tell(board, HFV_EVENT_WARNING, "%s", text);
}

static bool open_recorder(hfv_desk *desk, hfv_recorder *recorder, double rate_hz, const char *path,
                          hfv_error *error) {
    return hfv_recorder_init(recorder, rate_hz, desk->board, error) &&
           (!path || hfv_recorder_start(recorder, path, &desk->settings->endpoint, error));
}

static bool open_files(hfv_desk *desk, hfv_error *error) {
    hfv_talk_settings *settings = desk->settings;
    hfv_endpoint_options for_log = settings->endpoint;
    for_log.impatient = true; /* No order is obeyed while the desk waits. */
    return open_recorder(desk, &desk->speech,
                         hfv_speech_rate_of(hfv_speech_width_of(settings->mode)),
                         settings->speech_recording, error) &&
           open_recorder(desk, &desk->band, desk->wiring.radio_in->rate_hz,
                         settings->signal_recording, error) &&
           open_recorder(desk, &desk->speaker, HFV_WIDE_SPEECH_RATE_HZ, NULL, error) &&
           hfv_report_open(&settings->report, hfv_talk_takes_stdout(settings), &for_log, error) &&
           hfv_logbook_open(&desk->logbook, settings, desk->board, error);
}

static bool open_views(hfv_desk *desk, hfv_error *error) {
    for (const hfv_view_kind *kind = hfv_view_kinds; kind->open; kind++) {
        if (!kind->is_wanted(desk->settings)) continue;
        desk->views[desk->view_count] = kind->open(desk, error);
        if (!desk->views[desk->view_count]) return false;
        desk->has_remote_view |= desk->views[desk->view_count++]->remote;
    }
    return true;
}

/* A name in the settings file is used at every start, and nobody means the last run to be lost. */
static bool spare_older_files(const hfv_desk *desk, hfv_error *error) {
    const hfv_talk_settings *settings = desk->settings;
    for (size_t i = 0; i < sizeof settings->saved_outputs / sizeof(char *); i++) {
        const char *path = settings->saved_outputs[i];
        const bool is_spared = (path == settings->report.log_path && settings->report.append) ||
                               (path == settings->radio_out && !desk->sends);
        if (path && !is_spared && !hfv_move_older_file_aside(path, error)) return false;
    }
    return true;
}

cJSON *hfv_desk_ready_event(const hfv_desk *desk, bool for_log) {
    cJSON *ready = hfv_ready_json(desk->settings, desk->status.knobs.mode, desk->started_utc_s);
    for (size_t i = 0; i < desk->view_count; i++)
        if (desk->views[i]->ops->describe)
            desk->views[i]->ops->describe(desk->views[i], ready, for_log);
    return ready;
}

bool hfv_desk_open(hfv_desk *desk, hfv_talk_settings *settings, hfv_error *error) {
    *desk = (hfv_desk){
        .settings = settings,
        .board = hfv_board_create((hfv_knobs){.mode = settings->mode,
                                              .monitor = settings->monitor,
                                              .microphone_gain_db = settings->microphone_gain_db,
                                              .speaker_gain_db = settings->speaker_gain_db}),
        .sends = hfv_talk_can_send(settings)};
    if (!desk->board) return hfv_fail(error, "out of memory");
    const bool reports = settings->report.log_path || !hfv_talk_has_screen(settings);
    settings->endpoint.on_warning = post_warning;
    settings->endpoint.user = desk->board;
    if (!hfv_wiring_open(&desk->wiring, settings, error) ||
        !(desk->dial = hfv_dial_open(settings, &desk->wiring, desk->board, error)) ||
        !open_files(desk, error) ||
        !hfv_voice_keyer_init(&desk->keyer, settings, desk->board, desk->dial, desk->band.rate_hz,
                              error))
        return false;
    desk->history = hfv_history_create();
    if (!desk->history) return hfv_fail(error, "out of memory");
    hfv_desk_refresh(desk);
    desk->started = open_views(desk, error) && spare_older_files(desk, error) &&
                    hfv_desk_start_engine(desk, error);
    if (!desk->started || !reports) return desk->started;
    desk->report = &settings->report;
    hfv_report_ready(desk->report, settings, hfv_desk_ready_event(desk, desk->report->log != NULL));
    return true;
}

/* A transmission stays on the dial where it began. */
static void place(hfv_desk *desk, hfv_talk_event *event) {
    const bool begins = event->kind == HFV_EVENT_START;
    const hfv_source_info radio = {
        .name = hfv_talk_takes_stdin(desk->settings) ? "standard input" : desk->settings->radio_in,
        .dial_hz = begins ? desk->reading.dial_hz : desk->heard.dial_hz,
        .sideband = begins ? desk->reading.sideband : desk->heard.sideband,
        .start_s = desk->listening_utc_s - desk->started_utc_s,
        .utc_s = desk->listening_utc_s};
    if (begins) desk->heard_offset_hz = event->heard.signal.offset_hz;
    if (begins) desk->label_hz = desk->reading.label_hz;
    desk->heard = hfv_heard_in(&event->heard.signal, &radio);
    desk->heard.level = event->heard.level;
    event->heard = desk->heard;
}

bool hfv_desk_can_print(hfv_desk *desk, int descriptor) {
    struct pollfd output = {.fd = descriptor, .events = POLLOUT};
    if (!desk->has_remote_view) return true;
    bool *stalled = descriptor == STDERR_FILENO ? &desk->errors_stalled : &desk->output_stalled;
    *stalled = poll(&output, 1, *stalled ? 0 : READERS_GRACE_MS) <= 0 || output.revents != POLLOUT;
    return !*stalled;
}

static void report_event(hfv_desk *desk, const hfv_talk_event *event) {
    const bool was_stalled = desk->output_stalled;
    if (!desk->report) return;
    if (desk->report->log ||
        hfv_desk_can_print(desk, desk->report->to_stderr ? STDERR_FILENO : STDOUT_FILENO))
        hfv_report_talk_event(desk->report, event);
    if (desk->output_stalled && !was_stalled)
        post_warning(desk->board, "standard output is not being read, so its events are lost");
}

void hfv_desk_pass_events(hfv_desk *desk) {
    hfv_talk_event event;
    for (int i = 0; i < MOST_EVENTS_A_PASS && hfv_board_take_event(desk->board, &event); i++) {
        const bool is_heard = event.kind == HFV_EVENT_START || event.kind == HFV_EVENT_END;
        if (is_heard) place(desk, &event);
        if (event.kind == HFV_EVENT_FAULT) {
            desk->faulted = true;
            desk->faults++;
            hfv_fail(&desk->fault, "%s", event.text);
        }
        hfv_logbook_note(&desk->logbook, &event, &desk->reading);
        if (is_heard && isfinite(desk->label_hz)) event.heard.dial_hz = desk->label_hz;
        hfv_voice_keyer_note(&desk->keyer, &event);
        report_event(desk, &event);
        for (size_t k = 0; k < desk->view_count; k++)
            if (desk->views[k]->ops->on_event)
                desk->views[k]->ops->on_event(desk->views[k], &event);
        if (!desk->view_count && hfv_desk_can_print(desk, STDERR_FILENO))
            hfv_print_if_trouble(&event);
    }
}

static void on_band(void *user, const float *samples, size_t count) {
    hfv_desk *desk = user;
    if (!desk->status.sender.on_air) hfv_voice_keyer_hear(&desk->keyer, samples, count);
    for (size_t i = 0; i < desk->view_count; i++)
        if (desk->views[i]->ops->on_band)
            desk->views[i]->ops->on_band(desk->views[i], samples, count);
}

static void on_speaker(void *user, const float *samples, size_t count) {
    const hfv_desk *desk = user;
    for (size_t i = 0; i < desk->view_count; i++)
        if (desk->views[i]->ops->on_speaker)
            desk->views[i]->ops->on_speaker(desk->views[i], samples, count);
}

static void pass_samples(hfv_desk *desk) {
    hfv_recorder_run(&desk->speech, NULL, NULL);
    hfv_recorder_run(&desk->band, on_band, desk);
    hfv_recorder_run(&desk->speaker, on_speaker, desk);
}

static void serve_views(hfv_desk *desk) {
    struct pollfd watched[HFV_MOST_VIEWS * HFV_MOST_WATCHED];
    size_t first[HFV_MOST_VIEWS] = {0}, count = 0;
    const size_t view_count = desk->view_count;
    for (size_t i = 0; i < view_count; i++) {
        hfv_view *view = desk->views[i];
        first[i] = count;
        if (view->ops->watch) count += view->ops->watch(view, watched + count);
    }
    const bool was_woken = poll(watched, count, TURN_MS) > 0;
    hfv_desk_refresh(desk);
    for (size_t i = 0; i < view_count; i++) {
        hfv_view *view = desk->views[i];
        hfv_desk_pass_events(desk);
        if (view->ops->serve) view->ops->serve(view, watched + first[i]);
    }
    hfv_desk_pass_events(desk);
    if (was_woken) hfv_sleep_s(rest_after_input_s);
}

static bool is_done(hfv_desk *desk) {
    const hfv_talk_status *status = &desk->status;
    const double now_s = hfv_steady_seconds();
    if (desk->ended || desk->disconnected) return desk->ended || desk->leaving;
    if (!desk->sends) return desk->leaving || (status->listener.ended && !status->listener.playing);
    if (status->sender.activity != HFV_SENDER_IDLE) desk->left_s = desk->busy_s = now_s;
    if (status->listener.receiving || status->listener.playing) desk->busy_s = now_s;
    return status->sender.closed &&
           (!hfv_talk_is_loopback(desk->settings) || now_s - desk->busy_s > quiet_enough_s ||
            now_s - desk->left_s > longest_wait_s);
}

void hfv_desk_run(hfv_desk *desk) {
    while (hfv_desk_mind_engine(desk) && !hfv_report_failed(&desk->settings->report) &&
           !is_done(desk)) {
        serve_views(desk);
        pass_samples(desk);
        hfv_dial_attend(desk->dial, &desk->status);
        hfv_voice_keyer_attend(&desk->keyer, hfv_steady_seconds());
    }
}

bool hfv_desk_close(hfv_desk *desk) {
    if (!desk->board) return true;
    hfv_desk_stop_engine(desk);
    if (desk->started) {
        pass_samples(desk);
        hfv_recorder_stop(&desk->speech);
        hfv_recorder_stop(&desk->band);
    }
    hfv_desk_pass_events(desk);
    while (desk->view_count) {
        hfv_view *view = desk->views[--desk->view_count];
        view->ops->close(view);
    }
    hfv_dial_close(desk->dial);
    const bool closed = hfv_wiring_close(&desk->wiring);
    hfv_desk_pass_events(desk);
    hfv_error error;
    const bool reported = !desk->started || hfv_report_finish(&desk->settings->report, &error);
    if (!reported) hfv_print_error("%s", error.text);
    hfv_report_close(&desk->settings->report);
    hfv_voice_keyer_free(&desk->keyer);
    hfv_recorder_free(&desk->speech);
    hfv_recorder_free(&desk->band);
    hfv_recorder_free(&desk->speaker);
    hfv_history_destroy(desk->history);
    hfv_board_destroy(desk->board);
    return closed && reported && !desk->faulted;
}
