#include "apps/talk/screen/screen.h"

#include "apps/report/messages.h"
#include "apps/talk/screen/space_bar.h"
#include "apps/talk/screen/terminal.h"
#include "apps/talk/screen/view.h"
#include "radio/live/clock.h"

#include <ctype.h>
#include <curses.h>
#include <poll.h>
#include <unistd.h>

enum { POLL_MS = 20, ESCAPE = 0x1b, CONTROL_L = 0x0c };
static const double redraw_interval_s = 0.08, alarm_stays_s = 8;

typedef struct {
    hfv_desk *desk;
    hfv_screen_waterfall *waterfall;
    hfv_logbook book;
    hfv_space_bar space_bar, test_key; /* T keys the rig too, so it must not chatter either. */
    const char *alarm;
    double alarm_ends_s, drawn_s;
    bool quitting, suspending;
} screen;

static hfv_sender_status sender_status(const screen *self) {
    return hfv_board_status(self->desk->board).sender;
}

/* Either key unkeys, whichever keyed. */
static void toggle(screen *self, hfv_order keying) {
    const hfv_sender_activity activity = sender_status(self).activity;
    const bool keyed = activity == HFV_SENDER_TALKING || activity == HFV_SENDER_TESTING;
    self->alarm = NULL;
    hfv_desk_order(self->desk, keyed ? HFV_ORDER_UNKEY : keying);
}

static void toggle_recording(screen *self) {
    hfv_recorder *recorder = &self->desk->speech;
    hfv_error error;
    if (recorder->sink) {
        hfv_recorder_stop(recorder);
        hfv_logbook_write(&self->book, HFV_INK_PLAIN, "stopped recording %s", recorder->path.text);
    } else if (hfv_recorder_start_new(recorder, &self->desk->settings->endpoint, &error)) {
        hfv_logbook_write(&self->book, HFV_INK_PLAIN, "recording to %s", recorder->path.text);
    } else {
        hfv_logbook_write(&self->book, HFV_INK_ALARM, "cannot record: %s", error.text);
    }
}

/* A press that is still in doubt must not key the rig afterwards. */
static void drop(screen *self) {
    self->space_bar.in_doubt = self->test_key.in_doubt = false;
    hfv_desk_order(self->desk, HFV_ORDER_DROP);
}

static void obey_key(screen *self, int key) {
    switch (key) {
    case ESCAPE: drop(self); break;
    case 'm':
        hfv_desk_order(self->desk, sender_status(self).next_mode == HFV_MODE_800
                                       ? HFV_ORDER_MODE_2400
                                       : HFV_ORDER_MODE_800);
        break;
    case 'r': toggle_recording(self); break;
    case 'q':
        self->quitting = self->desk->leaving; /* The second time, it does not wait. */
        hfv_desk_leave(self->desk);
        break;
    case CONTROL_L: clearok(stdscr, TRUE); break;
    default: break;
    }
}

static void take_key(screen *self, int key) {
    const double now_s = hfv_steady_seconds();
    if (key >= 'A' && key <= 'Z') key = tolower(key);
    if (hfv_space_bar_pressed(&self->space_bar, key == ' ', now_s)) toggle(self, HFV_ORDER_KEY);
    if (hfv_space_bar_pressed(&self->test_key, key == 't', now_s)) toggle(self, HFV_ORDER_TEST);
    obey_key(self, key);
}

static void take_keys(screen *self) {
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    poll(&input, 1, POLL_MS);
    if (input.revents & (POLLHUP | POLLERR | POLLNVAL)) self->quitting = true;
    int key;
    do take_key(self, key = getch());
    while (key != ERR);
}

static void take_events(screen *self) {
    for (hfv_talk_event event; hfv_desk_take_event(self->desk, &event);) {
        hfv_logbook_note_event(&self->book, &event);
        if (event.kind != HFV_EVENT_FAULT && event.kind != HFV_EVENT_LIMIT) continue;
        self->alarm = event.kind == HFV_EVENT_LIMIT ? "CUT OFF AT THE TIME LIMIT" : "FAULT";
        self->alarm_ends_s = hfv_steady_seconds() + alarm_stays_s;
        beep();
    }
    if (hfv_steady_seconds() > self->alarm_ends_s) self->alarm = NULL;
}

/* The rig is off the air before the program stops. */
static void suspend_if_asked(screen *self) {
    if (!hfv_terminal_wants_suspending()) return;
    const hfv_sender_status sender = sender_status(self);
    const bool is_safe = sender.activity == HFV_SENDER_IDLE && (!sender.on_air || sender.stuck);
    if (self->suspending && is_safe) {
        hfv_terminal_suspend();
        self->suspending = false;
    } else {
        drop(self);
        self->suspending = true;
    }
}

static void follow(screen *self) {
    hfv_paint_start();
    nodelay(stdscr, TRUE);
    while (!self->quitting && hfv_desk_attend(self->desk, hfv_waterfall_push, self->waterfall)) {
        take_keys(self);
        take_events(self);
        suspend_if_asked(self);
        if (hfv_steady_seconds() - self->drawn_s < redraw_interval_s) continue;
        self->drawn_s = hfv_steady_seconds();
        hfv_view_draw(self->desk, self->waterfall, &self->book, self->alarm);
    }
}

bool hfv_screen_run(hfv_desk *desk, hfv_error *error) {
    screen self = {.desk = desk, .waterfall = hfv_waterfall_create(desk->signal.rate_hz)};
    const bool begun = self.waterfall ? hfv_terminal_take(error) : hfv_fail(error, "out of memory");
    if (begun) {
        follow(&self);
        hfv_desk_order(desk, HFV_ORDER_DROP);
        hfv_terminal_give_back();
        if (desk->faulted) hfv_print_error("%s", desk->fault.text);
    }
    hfv_waterfall_destroy(self.waterfall);
    return begun;
}
