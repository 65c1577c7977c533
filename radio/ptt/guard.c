#include "radio/ptt/guard.h"

#include "radio/live/clock.h"
#include "radio/ptt/line.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

enum { WATCH_INTERVAL_MS = 50, SOCKET_DESCRIPTOR = STDERR_FILENO + 1 };
static const double silence_limit_s = 1.0;
static const double limit_grace_s = 0.25; /* The program itself acts first, and stops the sound. */
static const double retry_interval_s = 0.5;
static const double last_retries_s = 3.0;

typedef struct {
    const hfv_ptt_method *method;
    hfv_ptt_line *line;
    pid_t program;
    hfv_guard_order order;
    double heard_s, keyed_s, retry_s;
    bool keyed;
    bool stuck; /* Keyed, though told to unkey. */
    hfv_error why_stuck;
} guard;

/* Leaves the terminal's session, and takes a name that `killall hfvoice` passes over. Signals are
 * blocked, for whatever ends the program must leave the guard to clean up. */
static void detach(int socket) {
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setsid();
    prctl(PR_SET_NAME, "hfv-ptt-guard");
    dup2(socket, SOCKET_DESCRIPTOR);
    closefrom(SOCKET_DESCRIPTOR + 1);
    const int nothing = open("/dev/null", O_RDWR);
    dup2(nothing, STDIN_FILENO);
    dup2(nothing, STDOUT_FILENO);
    if (nothing > SOCKET_DESCRIPTOR) close(nothing);
}

/* False if the program is no longer there to be told. */
static bool report(const guard *g, const hfv_error *fault) {
    hfv_guard_report message = {.number = g->order.number, .keyed = g->keyed, .faulted = fault};
    if (fault) message.fault = *fault;
    return send(SOCKET_DESCRIPTOR, &message, sizeof message, MSG_DONTWAIT | MSG_NOSIGNAL) > 0;
}

static void unkey(guard *g) {
    const bool was_stuck = g->stuck;
    hfv_error cause = {0};
    g->stuck = g->keyed && g->line->set(g->line, false, &cause) != HFV_LINE_SET;
    g->keyed = g->stuck;
    g->retry_s = hfv_steady_seconds() + retry_interval_s;
    if (g->stuck)
        hfv_fail(&g->why_stuck, "THE RIG MAY STILL BE TRANSMITTING: PTT %s did not unkey: %s",
                 g->method->options.spelling, cause.text);
    report(g, g->stuck && !was_stuck ? &g->why_stuck : NULL);
}

static void key(guard *g) {
    hfv_error cause = {0};
    const hfv_line_result result = g->line->set(g->line, true, &cause);
    if (!g->keyed) g->keyed_s = hfv_steady_seconds();
    g->keyed |= result != HFV_LINE_REFUSED;
    if (result == HFV_LINE_SET) {
        g->stuck = false;
        report(g, NULL);
        return;
    }
    hfv_fail(&cause, "the rig did not key: PTT %s failed: %s", g->method->options.spelling,
             cause.text);
    report(g, &cause);
    unkey(g);
}

/* Keeps the latest order. False once the program has gone. */
static bool take_orders(guard *g) {
    poll(&(struct pollfd){.fd = SOCKET_DESCRIPTOR, .events = POLLIN}, 1, WATCH_INTERVAL_MS);
    for (;;) {
        hfv_guard_order order;
        const ssize_t size = recv(SOCKET_DESCRIPTOR, &order, sizeof order, MSG_DONTWAIT);
        if (size != (ssize_t)sizeof order) return size < 0 && (errno == EAGAIN || errno == EINTR);
        g->order = order;
        g->heard_s = hfv_steady_seconds();
    }
}

static bool is_stopped(pid_t process) {
    char text[128] = "";
    snprintf(text, sizeof text, "/proc/%d/stat", (int)process);
    FILE *file = fopen(text, "re");
    if (!file) return false;
    const char *name_end = fgets(text, sizeof text, file) ? strrchr(text, ')') : NULL;
    fclose(file);
    return name_end && strncmp(name_end, ") T", 3) == 0;
}

static const char *reason_to_drop(const guard *g) {
    const double now_s = hfv_steady_seconds();
    if (is_stopped(g->program)) return "the program was stopped";
    if (now_s - g->heard_s > silence_limit_s) return "the program stopped responding";
    if (now_s - g->keyed_s > g->method->options.limit_s + limit_grace_s)
        return "the time limit was passed";
    return NULL;
}

static void watch(guard *g) {
    if (g->stuck) {
        if (hfv_steady_seconds() >= g->retry_s) unkey(g);
        return;
    }
    const char *reason = g->keyed ? reason_to_drop(g) : NULL;
    if (!reason) return;
    hfv_error fault;
    hfv_fail(&fault, "PTT was dropped because %s", reason);
    report(g, &fault);
    unkey(g);
}

static void unkey_for_good(guard *g) {
    const double deadline_s = hfv_steady_seconds() + last_retries_s;
    for (unkey(g); g->stuck && hfv_steady_seconds() < deadline_s; unkey(g))
        hfv_sleep_s(retry_interval_s);
    if (g->stuck && !report(g, &g->why_stuck))
        dprintf(STDERR_FILENO, "\ahfvoice: %s\n", g->why_stuck.text);
}

void hfv_guard_run(const hfv_ptt_method *method, int socket) {
    guard g = {.method = method, .program = getppid()};
    hfv_error error = {0};
    detach(socket);
    g.line = hfv_ptt_line_open(method, &error);
    report(&g, g.line ? NULL : &error);
    if (!g.line) _exit(1);

    for (uint32_t done = 0; take_orders(&g); done = g.order.number) {
        if (g.order.number == done)
            watch(&g);
        else if (g.order.keyed)
            key(&g);
        else
            unkey(&g);
    }
    unkey_for_good(&g);
    if (!g.stuck) g.line->close(g.line);
    _exit(g.stuck);
}
