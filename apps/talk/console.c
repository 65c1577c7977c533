#include "apps/talk/console.h"

#include "apps/talk/events.h"
#include "dsp/maths.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { POLL_MS = 20, LONGEST_LINE = 80 };

static const struct {
    const char *line;
    hfv_order order;
} orders[] = {
    {"key", HFV_ORDER_KEY},   {"unkey", HFV_ORDER_UNKEY},         {"drop", HFV_ORDER_DROP},
    {"test", HFV_ORDER_TEST}, {"mode 2400", HFV_ORDER_MODE_2400}, {"mode 800", HFV_ORDER_MODE_800}};

typedef struct {
    hfv_desk *desk;
    bool reading;
    char line[LONGEST_LINE + 1]; /* With single spaces between its words. */
    size_t length;
} console;

static void obey_line(console *self) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    if (self->length > 0 && self->line[self->length - 1] == ' ') self->length--;
    self->line[self->length] = '\0';
    self->length = 0;
    const size_t mark_length = strlen(byte_order_mark);
    const char *line =
        self->line + (strncmp(self->line, byte_order_mark, mark_length) ? 0 : mark_length);
    if (!*line || *line == '#' || self->desk->leaving) return;
    if (strcasecmp(line, "quit") == 0) {
        hfv_desk_leave(self->desk);
        return;
    }
    for (size_t i = 0; i < HFV_COUNT(orders); i++) {
        if (strcasecmp(line, orders[i].line) != 0) continue;
        hfv_desk_order(self->desk, orders[i].order);
        return;
    }
    hfv_board_tell(self->desk->board, HFV_EVENT_WARNING,
                   "'%s' is not key, unkey, drop, test, mode 2400, mode 800 or quit", line);
}

static void take_byte(console *self, char byte) {
    const bool blank = byte == ' ' || byte == '\t';
    if (byte == '\n' || byte == '\r')
        obey_line(self);
    else if (blank && (self->length == 0 || self->line[self->length - 1] == ' '))
        return;
    else if (self->length < LONGEST_LINE)
        self->line[self->length++] = (char)(blank ? ' ' : byte ? byte : '?');
}

/* Whoever was keying has gone, so nobody is left to unkey. */
static void end_input(console *self) {
    obey_line(self);
    self->reading = false;
    if (!self->desk->sender) return;
    hfv_desk_order(self->desk, HFV_ORDER_UNKEY);
    hfv_desk_leave(self->desk);
}

static void await_input(console *self) {
    struct pollfd input = {.fd = self->reading ? STDIN_FILENO : -1, .events = POLLIN};
    if (poll(&input, 1, POLL_MS) <= 0) return;
    char bytes[256];
    const ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    for (ssize_t i = 0; i < count; i++) take_byte(self, bytes[i]);
    if (count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN)) end_input(self);
}

void hfv_console_run(hfv_desk *desk) {
    console self = {.desk = desk, .reading = !hfv_talk_takes_stdin(desk->settings)};
    while (hfv_desk_attend(desk, NULL, NULL)) {
        await_input(&self);
        for (hfv_talk_event event; hfv_desk_take_event(desk, &event);) hfv_print_if_trouble(&event);
    }
}
