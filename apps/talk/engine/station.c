#include "apps/talk/engine/station.h"

#include "radio/live/clock.h"

#include <stdlib.h>

/* Waking is most of what an idle thread costs. */
static const double step_s = 0.004, idle_step_s = 0.012;
static const double controls_patience_s = 5;
static const double rig_patience_s = 2; /* Closing the PTT waits longer. */

typedef struct {
    pthread_t thread;
    bool started, failed;
    hfv_error failure;
} worker;

struct hfv_station {
    hfv_sender *sender;
    hfv_listener *listener;
    hfv_board *board;
    const atomic_bool *stop;
    atomic_bool stopping;
    _Atomic double attended_s;
    worker sending, listening;
};

static bool is_running(const hfv_station *station) {
    return !station->stopping && !*station->stop;
}

static void mind_controls(hfv_station *station, double now_s) {
    if (now_s - station->attended_s < controls_patience_s) return;
    if (hfv_board_status(station->board).sender.activity == HFV_SENDER_IDLE) return;
    hfv_board_order(station->board, (hfv_order){.kind = HFV_ORDER_DROP});
    hfv_board_tell(station->board, HFV_EVENT_FAULT,
                   "PTT was dropped because the terminal or the output stopped responding");
}

static void *run_sender(void *user) {
    hfv_station *station = user;
    worker *self = &station->sending;
    while (is_running(station) && !self->failed) {
        self->failed = !hfv_sender_step(station->sender, hfv_steady_seconds(), &self->failure);
        mind_controls(station, hfv_steady_seconds());
        const hfv_talk_status status = hfv_board_status(station->board);
        hfv_sleep_s(status.sender.activity == HFV_SENDER_IDLE ? idle_step_s : step_s);
    }
    station->stopping = true;
    const double deadline_s = hfv_steady_seconds() + rig_patience_s;
    while (!hfv_sender_stop(station->sender, hfv_steady_seconds()) &&
           hfv_steady_seconds() < deadline_s)
        hfv_sleep_s(step_s);
    return NULL;
}

static void *run_listener(void *user) {
    hfv_station *station = user;
    worker *self = &station->listening;
    while (is_running(station) && !self->failed) {
        self->failed = !hfv_listener_step(station->listener, hfv_steady_seconds(), &self->failure);
        const hfv_listener_status status = hfv_board_status(station->board).listener;
        hfv_sleep_s(status.receiving || status.playing ? step_s : idle_step_s);
    }
    station->stopping = true;
    hfv_listener_stop(station->listener);
    return NULL;
}

static bool start_worker(hfv_station *station, worker *one, void *(*run)(void *)) {
    one->started = pthread_create(&one->thread, NULL, run, station) == 0;
    return one->started;
}

hfv_station *hfv_station_start(hfv_sender *sender, hfv_listener *listener, hfv_board *board,
                               const atomic_bool *stop, hfv_error *error) {
    hfv_station *station = malloc(sizeof *station);
    if (!station) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *station = (hfv_station){.sender = sender,
                             .listener = listener,
                             .board = board,
                             .stop = stop,
                             .attended_s = hfv_steady_seconds()};
    if (start_worker(station, &station->listening, run_listener) &&
        (!sender || start_worker(station, &station->sending, run_sender)))
        return station;
    hfv_station_stop(station, error);
    hfv_fail(error, "cannot start a thread");
    return NULL;
}

bool hfv_station_attend(hfv_station *station) {
    station->attended_s = hfv_steady_seconds();
    return is_running(station);
}

static bool join_worker(worker *one, hfv_error *error) {
    if (one->started) pthread_join(one->thread, NULL);
    if (one->failed) *error = one->failure;
    return !one->failed;
}

bool hfv_station_stop(hfv_station *station, hfv_error *error) {
    station->stopping = true;
    const bool listened = join_worker(&station->listening, error);
    const bool sent = join_worker(&station->sending, error);
    free(station);
    return listened && sent;
}
