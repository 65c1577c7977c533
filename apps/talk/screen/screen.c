#include "apps/talk/screen/screen.h"

#include "apps/report/messages.h"
#include "apps/talk/screen/controls.h"
#include "apps/talk/screen/terminal.h"
#include "radio/io/utc.h"

#include <curses.h>
#include <stdlib.h>
#include <unistd.h>

static const double redraw_interval_s = 0.1, idle_redraw_interval_s = 0.19, alarm_stays_s = 8;
static const double attention_s = 3; /* After a key, the screen is kept brisk for this long. */

typedef struct {
    hfv_view view;
    hfv_desk *desk;
    hfv_scene scene;
    hfv_controls controls;
    double alarm_ends_s, drawn_s;
    bool suspending;
} screen;

static size_t watch(hfv_view *view, struct pollfd *watched) {
    (void)view;
    watched[0] = (struct pollfd){.fd = STDIN_FILENO, .events = POLLIN};
    return 1;
}

/* The rig is off the air before the program stops. */
static void suspend_if_asked(screen *self) {
    if (!hfv_terminal_wants_suspending()) return;
    if (self->suspending &&
        (!hfv_desk_is_transmitting(self->desk) || self->desk->status.sender.stuck)) {
        hfv_terminal_suspend();
        self->suspending = false;
    } else {
        hfv_controls_drop(&self->controls);
        self->suspending = true;
    }
}

static void serve(hfv_view *view, const struct pollfd *watched) {
    screen *self = (screen *)view;
    const double now_s = hfv_steady_seconds();
    if (watched[0].revents & (POLLHUP | POLLERR | POLLNVAL)) self->desk->ended = true;
    hfv_controls_run(&self->controls);
    suspend_if_asked(self);
    if (now_s > self->alarm_ends_s) self->scene.alarm = NULL;
    const bool is_busy = hfv_desk_is_transmitting(self->desk) ||
                         now_s - self->controls.keyboard.last_s < attention_s;
    if (now_s - self->drawn_s < (is_busy ? redraw_interval_s : idle_redraw_interval_s)) return;
    self->drawn_s = now_s;
    hfv_layout_draw(self->desk, &self->scene);
}

static void on_event(hfv_view *view, const hfv_talk_event *event) {
    screen *self = (screen *)view;
    hfv_journal_note_event(&self->scene.journal, event);
    if (event->kind != HFV_EVENT_FAULT && event->kind != HFV_EVENT_LIMIT) return;
    self->scene.alarm = event->kind == HFV_EVENT_LIMIT ? "CUT OFF AT THE TIME LIMIT" : "FAULT";
    self->alarm_ends_s = hfv_steady_seconds() + alarm_stays_s;
    beep();
}

static void on_band(void *view, const float *samples, size_t count) {
    hfv_waterfall_push(((screen *)view)->scene.waterfall, samples, count);
}

static void close_screen(hfv_view *view) {
    screen *self = (screen *)view;
    hfv_terminal_give_back();
    if (self->desk->faulted) hfv_print_error("%s", self->desk->fault.text);
    hfv_waterfall_destroy(self->scene.waterfall);
    free(self);
}

/* The journal has its newest line on top, so the last goes in first. */
static void write_notices(screen *self, const char *const *lines) {
    size_t count = 0;
    while (lines && lines[count]) count++;
    while (count--) hfv_journal_write(&self->scene.journal, HFV_INK_STRONG, "%s", lines[count]);
}

hfv_view *hfv_screen_open(hfv_desk *desk, hfv_error *error) {
    static const hfv_view_ops ops = {.watch = watch,
                                     .serve = serve,
                                     .on_event = on_event,
                                     .on_band = on_band,
                                     .close = close_screen};
    screen *self = malloc(sizeof *self);
    hfv_screen_waterfall *waterfall = hfv_waterfall_create(desk->band.rate_hz);
    if (!self || !waterfall) hfv_fail(error, "out of memory");
    if (!self || !waterfall || !hfv_terminal_take(error)) {
        hfv_waterfall_destroy(waterfall);
        free(self);
        return NULL;
    }
    *self =
        (screen){.view.ops = &ops,
                 .desk = desk,
                 .scene.waterfall = waterfall,
                 .controls = {.client.name = "the screen", .desk = desk, .scene = &self->scene}};
    hfv_paint_start();
    for (size_t i = 0; i < desk->view_count; i++) write_notices(self, desk->views[i]->notices);
    return &self->view;
}
