#include "apps/talk/socket.h"

#include "apps/talk/events.h"
#include "apps/talk/lines.h"
#include "radio/io/utc.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum { MOST_CLIENTS = 16, MOST_UNSENT_BYTES = 1 << 16 };
/* A client has stopped reading if that much waits behind its full socket, or any for this long. */
static const double patience_s = 2;

typedef struct {
    hfv_line_client lines;
    int socket;   /* -1 for a free place. */
    bool reading; /* One that has shut its own half may still be listening. */
    bool stalled;
    char unsent[MOST_UNSENT_BYTES];
    size_t unsent_bytes;
    double kept_up_s;
} connection;

typedef struct {
    hfv_view view;
    hfv_desk *desk;
    int listener;
    ino_t inode; /* Of its file. */
    connection connections[MOST_CLIENTS], turned_away;
} server;

/* A client that has gone is not hung up on here, since it may have left orders to be read. */
static void flush(connection *one) {
    const double now_s = hfv_steady_seconds();
    ssize_t sent = 0;
    if (one->unsent_bytes)
        sent = send(one->socket, one->unsent, one->unsent_bytes, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent < 0 && errno == EAGAIN) {
        one->stalled |= now_s - one->kept_up_s > patience_s;
        return;
    }
    one->unsent_bytes = sent < 0 ? 0 : one->unsent_bytes - (size_t)sent;
    if (sent > 0) memmove(one->unsent, one->unsent + sent, one->unsent_bytes);
    one->kept_up_s = now_s;
}

/* Deletes `object`. */
static void tell(connection *one, cJSON *object) {
    char *line = hfv_json_line(object);
    const size_t length = line ? strlen(line) : 0;
    one->stalled |= !line || length >= MOST_UNSENT_BYTES - one->unsent_bytes;
    if (line && !one->stalled) {
        memcpy(one->unsent + one->unsent_bytes, line, length + 1);
        one->unsent_bytes += length + 1;
        one->unsent[one->unsent_bytes - 1] = '\n';
    }
    free(line);
    cJSON_Delete(object);
}

static void tell_event(connection *one, hfv_talk_event event) {
    event.utc_s = hfv_utc_now();
    tell(one, hfv_talk_event_json(&event));
}

static void warn(hfv_line_client *lines, const char *refusal) {
    hfv_talk_event event = {.kind = HFV_EVENT_WARNING};
    snprintf(event.text, sizeof event.text, "%s", refusal);
    tell_event((connection *)lines, event);
}

static void hang_up(connection *one) {
    flush(one);
    hfv_desk_part(one->lines.desk, &one->lines.client);
    close(one->socket);
    one->socket = -1;
}

/* A newcomer is told how things stand. */
static void welcome(server *self, connection *one, int socket) {
    hfv_desk *desk = self->desk;
    const hfv_sender_status *sender = &desk->status.sender;
    *one = (connection){
        .lines = {.client.name = "a client of the socket", .desk = desk, .on_refusal = warn},
        .socket = socket,
        .reading = true};
    tell(one, hfv_desk_ready_event(desk, false));
    if (desk->reading.tunable)
        tell_event(one, (hfv_talk_event){.kind = HFV_EVENT_RIG, .dial = desk->reading});
    if (sender->on_air)
        tell_event(one, (hfv_talk_event){.kind = HFV_EVENT_KEYED,
                                         .mode = sender->mode,
                                         .test = sender->activity == HFV_SENDER_TESTING});
}

static void admit(server *self) {
    const int socket = accept4(self->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket < 0) return;
    for (connection *one = self->connections; one < self->connections + MOST_CLIENTS; one++) {
        if (one->socket >= 0) continue;
        welcome(self, one, socket);
        return;
    }
    self->turned_away = (connection){.socket = socket};
    warn(&self->turned_away.lines, "the socket has too many clients");
    flush(&self->turned_away);
    close(socket);
}

/* The desk is about to wait, so the events of its last turn go out now, together. */
static size_t watch(hfv_view *view, struct pollfd *watched) {
    server *self = (server *)view;
    for (int i = 0; i < MOST_CLIENTS; i++) {
        connection *one = &self->connections[i];
        if (one->socket >= 0) flush(one);
        watched[i] = (struct pollfd){.fd = one->socket, .events = one->reading ? POLLIN : 0};
    }
    watched[MOST_CLIENTS] = (struct pollfd){.fd = self->listener, .events = POLLIN};
    return MOST_CLIENTS + 1;
}

static void serve(hfv_view *view, const struct pollfd *watched) {
    server *self = (server *)view;
    for (int i = 0; i < MOST_CLIENTS; i++) {
        connection *one = &self->connections[i];
        if (one->socket < 0) continue;
        if (one->stalled || (watched[i].revents && !one->reading)) {
            hang_up(one);
        } else if (watched[i].revents && !hfv_line_client_read(&one->lines, one->socket)) {
            one->reading = false;
            hfv_desk_part(self->desk, &one->lines.client);
        }
    }
    if (watched[MOST_CLIENTS].revents) admit(self);
}

static void on_event(hfv_view *view, const hfv_talk_event *event) {
    server *self = (server *)view;
    for (connection *one = self->connections; one < self->connections + MOST_CLIENTS; one++)
        if (one->socket >= 0) tell(one, hfv_talk_event_json(event));
}

static void close_server(hfv_view *view) {
    server *self = (server *)view;
    const char *path = self->desk->settings->socket_path;
    struct stat file;
    for (int i = 0; i < MOST_CLIENTS; i++)
        if (self->connections[i].socket >= 0) hang_up(&self->connections[i]);
    if (self->inode && lstat(path, &file) == 0 && file.st_ino == self->inode) unlink(path);
    if (self->listener >= 0) close(self->listener);
    free(self);
}

/* A station that was killed leaves its socket behind. */
static bool clear_the_way(const struct sockaddr_un *address, hfv_error *error) {
    const char *path = address->sun_path;
    struct stat file;
    if (lstat(path, &file) != 0) return true;
    if (!S_ISSOCK(file.st_mode))
        return hfv_fail(error, "--socket: %s exists, and is not a socket", path);
    const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    const bool is_stale = connect(probe, (const struct sockaddr *)address, sizeof *address) != 0 &&
                          errno == ECONNREFUSED;
    if (probe >= 0) close(probe);
    if (is_stale) unlink(path);
    return is_stale || hfv_fail(error, "--socket: another program is using %s", path);
}

static bool start_listening(server *self, const char *path, hfv_error *error) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    struct stat file;
    if (snprintf(address.sun_path, sizeof address.sun_path, "%s", path) >=
        (int)sizeof address.sun_path)
        return hfv_fail_usage(error, "--socket: its path may be at most %zu bytes long",
                              sizeof address.sun_path - 1);
    if (!clear_the_way(&address, error)) return false;
    self->listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    /* The file takes the socket's mode, so it is never open to others, even for a moment. */
    if (self->listener < 0 || fchmod(self->listener, S_IRUSR | S_IWUSR) != 0 ||
        bind(self->listener, (const struct sockaddr *)&address, sizeof address) != 0 ||
        lstat(path, &file) != 0 || listen(self->listener, MOST_CLIENTS) != 0)
        return hfv_fail(error, "cannot make the socket %s: %s", path, strerror(errno));
    self->inode = file.st_ino;
    return true;
}

hfv_view *hfv_socket_open(hfv_desk *desk, hfv_error *error) {
    static const hfv_view_ops ops = {
        .watch = watch, .serve = serve, .on_event = on_event, .close = close_server};
    server *self = calloc(1, sizeof *self);
    if (!self) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    self->view = (hfv_view){.ops = &ops, .remote = true};
    self->desk = desk;
    self->listener = -1;
    for (int i = 0; i < MOST_CLIENTS; i++) self->connections[i].socket = -1;
    if (start_listening(self, desk->settings->socket_path, error)) return &self->view;
    close_server(&self->view);
    return NULL;
}
