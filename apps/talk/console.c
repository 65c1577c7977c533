#include "apps/talk/console.h"

#include "apps/report/messages.h"
#include "apps/talk/events.h"
#include "apps/talk/lines.h"

#include <stdlib.h>
#include <unistd.h>

typedef struct {
    hfv_view view;
    hfv_line_client lines;
    bool reading;
} console;

static void warn(hfv_line_client *lines, const char *refusal) {
    hfv_board_tell(lines->desk->board, HFV_EVENT_WARNING, "%s", refusal);
}

/* Whoever was keying has gone, so nobody is left to unkey. */
static void end_input(console *self) {
    hfv_desk *desk = self->lines.desk;
    const hfv_client *client = &self->lines.client;
    hfv_error unheard;
    self->reading = false;
    if (desk->owner == client)
        hfv_desk_order(desk, client, (hfv_order){.kind = HFV_ORDER_UNKEY}, &unheard);
    if (desk->sends && !desk->has_remote_view)
        hfv_desk_order(desk, client, (hfv_order){.kind = HFV_ORDER_QUIT}, &unheard);
}

static size_t watch(hfv_view *view, struct pollfd *watched) {
    const console *self = (console *)view;
    watched[0] = (struct pollfd){.fd = self->reading ? STDIN_FILENO : -1, .events = POLLIN};
    return 1;
}

static void serve(hfv_view *view, const struct pollfd *watched) {
    console *self = (console *)view;
    if (watched[0].revents && !hfv_line_client_read(&self->lines, STDIN_FILENO)) end_input(self);
    if (self->lines.desk->output_stalled) hfv_desk_part(self->lines.desk, &self->lines.client);
}

static void on_event(hfv_view *view, const hfv_talk_event *event) {
    console *self = (console *)view;
    if (hfv_desk_can_print(self->lines.desk, STDERR_FILENO)) hfv_print_if_trouble(event);
}

static void close_console(hfv_view *view) {
    free(view);
}

hfv_view *hfv_console_open(hfv_desk *desk, hfv_error *error) {
    static const hfv_view_ops ops = {
        .watch = watch, .serve = serve, .on_event = on_event, .close = close_console};
    console *self = malloc(sizeof *self);
    if (!self) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *self = (console){.view.ops = &ops,
                      .lines = {.client.name = "standard input", .desk = desk, .on_refusal = warn},
                      .reading = !hfv_talk_takes_stdin(desk->settings)};
    for (size_t i = 0; i < desk->view_count; i++)
        for (const char *const *line = desk->views[i]->notices; line && *line; line++)
            hfv_print_note("%s", *line);
    return &self->view;
}
