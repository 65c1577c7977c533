#include "radio/ptt/guard/guard.h"

#include "radio/live/clock.h"
#include "radio/ptt/guard/dial.h"
#include "radio/ptt/guard/switch.h"
#include "radio/ptt/hamlib_rig.h"

#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { WATCH_INTERVAL_MS = 50, SWITCH_INTERVAL_MS = 10 };
static const double silence_limit_s = 1.0;
static const double limit_grace_s = 0.25; /* The program itself acts first, and stops the sound. */
static const double retry_interval_s = 0.5;
static const double late_order_s = 3;
/* Once the program has gone: until the alarm is raised, and until the guard gives up. It never does
 * while an order is pending. */
static const double quiet_retries_s = 2, last_retries_s = 30;

typedef struct {
    const hfv_guard_duties *duties;
    const int *sockets;
    pid_t program;
    hfv_ptt_line *line;  /* NULL where the signal keys. */
    hfv_hamlib_rig *rig; /* NULL without a control port. It may be the line's. */
    hfv_guard_switch input;
    hfv_guard_order order;
    uint32_t done;
    double heard_s, keyed_s, retry_s, missed_s;
    bool program_left, report_owed;
    bool keyed;   /* Or it may be. */
    bool stuck;   /* Keyed, though told to unkey. */
    bool pending; /* An order waits unanswered on the rig's connection. */
    hfv_error why_stuck;
} guard;

/* False if the program is not there to be told. */
static bool report(guard *g, const hfv_error *fault) {
    hfv_guard_report message = {
        .number = g->done, .keyed = g->keyed, .stuck = g->stuck, .faulted = fault};
    if (fault) message.fault = *fault;
    g->report_owed = !hfv_guard_send(g->sockets[HFV_GUARD_KEYING], &message, sizeof message);
    return !g->report_owed;
}

static hfv_line_result set_line(guard *g, bool keyed, hfv_error *cause) {
    const hfv_ptt_method *method = &g->duties->ptt;
    if (!hfv_ptt_has_line(method)) return HFV_LINE_SET;
    if (!g->line) g->line = hfv_ptt_line_open(method, cause);
    return g->line ? g->line->set(g->line, keyed, cause) : HFV_LINE_FAILED;
}

static void unkey(guard *g) {
    const bool was_stuck = g->stuck;
    hfv_error cause = {0};
    const hfv_line_result result = g->keyed ? set_line(g, false, &cause) : HFV_LINE_SET;
    g->keyed = g->stuck = result != HFV_LINE_SET;
    g->pending = result == HFV_LINE_PENDING;
    g->retry_s = hfv_steady_seconds() + retry_interval_s;
    if (g->stuck)
        hfv_fail(&g->why_stuck, HFV_STILL_KEYED ": PTT %s did not unkey: %s",
                 g->duties->ptt.options.spelling, cause.text);
    if (g->stuck && !was_stuck) report(g, &g->why_stuck);
    g->report_owed = true;
}

/* Keeps the latest order. */
static void take_orders(guard *g) {
    for (;;) {
        hfv_guard_order order;
        const hfv_guard_mail mail =
            hfv_guard_receive(g->sockets[HFV_GUARD_KEYING], &order, sizeof order, 0);
        g->program_left = mail == HFV_GUARD_HUNG_UP;
        if (mail != HFV_GUARD_MAIL) return;
        g->order = order;
        g->heard_s = hfv_steady_seconds();
    }
}

static bool fail_to_key(const guard *g, hfv_error *error) {
    return hfv_fail(error, "the rig did not key: PTT %s failed: %s",
                    g->duties->ptt.options.spelling, error->text);
}

static void serve_dial(guard *g) {
    if (!hfv_guard_serve_dial(g->rig, g->sockets[HFV_GUARD_DIAL], g->keyed))
        g->missed_s = hfv_steady_seconds();
}

static bool prepare_to_key(guard *g, hfv_error *error) {
    if (g->keyed) unkey(g); /* The program's unkey was overtaken, or has not worked. */
    if (g->stuck) return hfv_fail(error, "%s", g->why_stuck.text);
    if (g->rig) {
        serve_dial(g);
        if (hfv_steady_seconds() - g->missed_s < HFV_MISSED_CHANGE_S)
            return hfv_fail_usage(error, HFV_NOT_AS_ORDERED);
        if (!hfv_guard_check_bands(g->rig, &g->duties->ptt.options.bands, error)) return false;
    }
    return !g->line || g->line->prepare(g->line, error) || fail_to_key(g, error);
}

static void key(guard *g) {
    const uint32_t number = g->order.number;
    hfv_error fault = {0};
    bool fine = prepare_to_key(g, &fault);
    if (fine) {
        /* That can take seconds, and the order may have been taken back. */
        take_orders(g);
        if (g->program_left || g->order.number != number) return;
        /* Told first, so that the program knows what it inherits if the guard is killed. */
        g->keyed = true;
        g->keyed_s = hfv_steady_seconds();
        g->keyed = report(g, NULL);
        if (!g->keyed) return;
        fine = set_line(g, true, &fault) == HFV_LINE_SET || fail_to_key(g, &fault);
    }
    g->done = number;
    report(g, fine ? NULL : &fault);
    if (!fine && !g->stuck) unkey(g);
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
    if (now_s - g->keyed_s > g->duties->ptt.options.limit_s + limit_grace_s)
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

static void do_a_round(guard *g) {
    const bool has_switch = g->input.method->options.spelling;
    struct pollfd mail[] = {{.fd = g->sockets[HFV_GUARD_KEYING], .events = POLLIN},
                            {.fd = g->rig ? g->sockets[HFV_GUARD_DIAL] : -1, .events = POLLIN}};
    poll(mail, 2, has_switch ? SWITCH_INTERVAL_MS : WATCH_INTERVAL_MS);
    take_orders(g);
    if (g->program_left) return;
    if (g->order.number == g->done) {
        watch(g);
    } else if (g->order.keyed) {
        key(g);
    } else {
        g->done = g->order.number;
        unkey(g);
    }
    if (g->report_owed) report(g, NULL);
    if (has_switch) hfv_guard_switch_watch(&g->input, g->keyed);
    if (g->rig && !g->program_left) serve_dial(g);
}

static void retry_until(guard *g, double deadline_s, bool and_while_pending) {
    while (g->stuck && (hfv_steady_seconds() < deadline_s || (and_while_pending && g->pending))) {
        hfv_sleep_s(retry_interval_s);
        unkey(g);
    }
}

static void unkey_for_good(guard *g) {
    const double left_s = hfv_steady_seconds();
    /* A program that is closing in good order still listens, and raises the alarm itself. */
    const bool program_waits = report(g, NULL);
    unkey(g);
    retry_until(g, left_s + quiet_retries_s, false);
    if (g->stuck && !program_waits) dprintf(STDERR_FILENO, "\ahfvoice: %s\n", g->why_stuck.text);
    report(g, NULL);
    /* Whoever reads the program's messages through a pipe is not to wait for the guard. */
    dup2(STDOUT_FILENO, STDERR_FILENO);
    retry_until(g, left_s + last_retries_s, true);
    report(g, NULL);
}

/* Nothing can be queued behind an order on a connection that died with its guard, so the heir
 * unkeys for as long as that may take to arrive. */
static void inherit(guard *g) {
    const double until_s =
        hfv_steady_seconds() + (g->duties->inherits_pending_order ? late_order_s : 0);
    for (unkey(g); hfv_steady_seconds() < until_s; unkey(g)) {
        hfv_sleep_s(retry_interval_s);
        g->keyed = true;
    }
}

static bool fail_to_open(const char *what, const hfv_ptt_method *method, hfv_error *error) {
    return (error->usage ? hfv_fail_usage : hfv_fail)(error, "cannot open %s %s: %s", what,
                                                      method->options.spelling, error->text);
}

/* The line comes last, to leave its wires idle if the others are on its port. */
static bool open_all(guard *g, hfv_error *error) {
    const hfv_guard_duties *duties = g->duties;
    const bool line_is_rig = duties->rig.shares_port && duties->ptt.model;
    if (duties->input.options.spelling && !hfv_guard_switch_open(&g->input, error))
        return fail_to_open("the PTT input", &duties->input, error);
    if (duties->rig.model && !line_is_rig && !(g->rig = hfv_hamlib_rig_open(&duties->rig, error)))
        return fail_to_open("the rig", &duties->rig, error);
    if (hfv_ptt_has_line(&duties->ptt) && !(g->line = hfv_ptt_line_open(&duties->ptt, error)))
        return fail_to_open("PTT", &duties->ptt, error);
    if (line_is_rig && g->line) g->rig = g->line->rig;
    return true;
}

void hfv_guard_run(const hfv_guard_duties *duties, pid_t program,
                   const int sockets[HFV_GUARD_JOBS]) {
    guard g = {.duties = duties,
               .sockets = sockets,
               .program = program,
               .missed_s = -INFINITY,
               .input = {.method = &duties->input, .socket = sockets[HFV_GUARD_SWITCH]},
               .keyed = duties->inherits_keyed_rig};
    hfv_error error = {0};
    if (g.keyed) {
        inherit(&g);
    } else if (!open_all(&g, &error)) {
        report(&g, &error);
        _exit(1);
    }
    report(&g, NULL);
    while (!g.program_left) do_a_round(&g);
    unkey_for_good(&g);
    if (g.stuck) _exit(1);
    if (!g.line || g.rig != g.line->rig) hfv_hamlib_rig_close(g.rig);
    if (g.line) g.line->close(g.line);
    _exit(0);
}
