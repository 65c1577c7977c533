/* The program's side of the guard. Each covers for the other: if the guard is lost, the program
 * opens the line and unkeys. */
#include "radio/ptt/ptt.h"

#include "radio/live/clock.h"
#include "radio/ptt/guard.h"
#include "radio/ptt/line.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static const double sign_of_life_interval_s = 0.05;
static const double patience_s = 15; /* For the guard, which may be waiting on a slow rig. */

struct hfv_ptt {
    hfv_ptt_method method;
    pid_t guard; /* 0 where none is needed, and once it is lost. */
    int socket;
    hfv_guard_order order;
    hfv_guard_report report; /* The latest. */
    double ordered_s, sent_s;
};

typedef enum { REPORT_TAKEN, REPORT_NONE, GUARD_GONE } reception;

static reception receive(hfv_ptt *ptt, double wait_s) {
    const double deadline_s = hfv_steady_seconds() + wait_s;
    for (;;) {
        hfv_guard_report report;
        const ssize_t size = recv(ptt->socket, &report, sizeof report, MSG_DONTWAIT);
        if (size == (ssize_t)sizeof report) {
            ptt->report = report;
            return REPORT_TAKEN;
        }
        if (size >= 0 || (errno != EAGAIN && errno != EINTR)) return GUARD_GONE;
        if (hfv_steady_seconds() >= deadline_s) return REPORT_NONE;
        poll(&(struct pollfd){.fd = ptt->socket, .events = POLLIN}, 1, 100);
    }
}

static void end_guard(hfv_ptt *ptt) {
    kill(ptt->guard, SIGKILL);
    while (waitpid(ptt->guard, NULL, 0) < 0 && errno == EINTR) continue;
    close(ptt->socket);
    ptt->guard = 0;
}

static bool start_guard(hfv_ptt *ptt, hfv_error *error) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return hfv_fail(error, "%s", strerror(errno));
    const pid_t child = fork();
    if (child == 0) {
        close(ends[0]);
        hfv_guard_run(&ptt->method, ends[1]);
    }
    if (child < 0) hfv_fail(error, "its guard could not start: %s", strerror(errno));
    close(ends[1]);
    if (child < 0) {
        close(ends[0]);
        return false;
    }
    ptt->guard = child;
    ptt->socket = ends[0];
    const bool answered = receive(ptt, patience_s) == REPORT_TAKEN;
    if (answered && !ptt->report.faulted) return true;
    *error = ptt->report.fault;
    end_guard(ptt);
    return answered ? false : hfv_fail(error, "there is no answer");
}

hfv_ptt *hfv_ptt_open(const hfv_ptt_options *options, hfv_error *error) {
    hfv_ptt_method method;
    if (!hfv_ptt_method_parse(options, &method, error)) return NULL;
    hfv_ptt *ptt = malloc(sizeof *ptt);
    if (!ptt) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *ptt = (hfv_ptt){.method = method};
    if (!hfv_ptt_has_line(&method) || start_guard(ptt, error)) return ptt;
    (error->usage ? hfv_fail_usage : hfv_fail)(error, "cannot open PTT %s: %s", options->spelling,
                                               error->text);
    free(ptt);
    return NULL;
}

const hfv_ptt_method *hfv_ptt_method_of(const hfv_ptt *ptt) {
    return &ptt->method;
}

static void send_order(hfv_ptt *ptt) {
    send(ptt->socket, &ptt->order, sizeof ptt->order, MSG_DONTWAIT | MSG_NOSIGNAL);
    ptt->sent_s = hfv_steady_seconds();
}

void hfv_ptt_request(hfv_ptt *ptt, bool keyed) {
    if (keyed == ptt->order.keyed) return;
    ptt->order = (hfv_guard_order){.number = ptt->order.number + 1, .keyed = keyed};
    ptt->ordered_s = hfv_steady_seconds();
    if (ptt->guard)
        send_order(ptt);
    else
        ptt->report.number = ptt->order.number; /* No answer is to be waited for. */
}

static bool may_be_keyed(const hfv_ptt *ptt) {
    return ptt->report.keyed || ptt->report.number != ptt->order.number;
}

static bool unkey_without_guard(hfv_ptt *ptt, hfv_error *error) {
    hfv_error cause = {0};
    hfv_ptt_line *line = may_be_keyed(ptt) ? hfv_ptt_line_open(&ptt->method, &cause) : NULL;
    const bool unkeyed = line ? line->set(line, false, &cause) == HFV_LINE_SET : !may_be_keyed(ptt);
    if (line) line->close(line);
    ptt->order.keyed = false;
    ptt->report = (hfv_guard_report){.number = ptt->order.number, .keyed = !unkeyed};
    return unkeyed || hfv_fail(error, "THE RIG MAY STILL BE TRANSMITTING: PTT %s did not unkey: %s",
                               ptt->method.options.spelling, cause.text);
}

static bool lose_guard(hfv_ptt *ptt, hfv_error *error) {
    if (ptt->guard) end_guard(ptt);
    return unkey_without_guard(ptt, error) &&
           hfv_fail(error, "the PTT's guard process was lost; restart hfvoice to transmit again");
}

bool hfv_ptt_poll(hfv_ptt *ptt, hfv_error *error) {
    if (!hfv_ptt_has_line(&ptt->method)) return true;
    if (!ptt->guard) return !ptt->order.keyed || lose_guard(ptt, error);
    if (hfv_steady_seconds() - ptt->sent_s >= sign_of_life_interval_s) send_order(ptt);
    reception got;
    while ((got = receive(ptt, 0)) == REPORT_TAKEN) {
        if (!ptt->report.faulted) continue;
        hfv_ptt_request(ptt, false);
        *error = ptt->report.fault;
        return false;
    }
    const bool overdue = ptt->report.number != ptt->order.number &&
                         hfv_steady_seconds() - ptt->ordered_s > patience_s;
    return (got != GUARD_GONE && !overdue) || lose_guard(ptt, error);
}

hfv_ptt_state hfv_ptt_state_of(const hfv_ptt *ptt) {
    const bool wanted = ptt->order.keyed;
    if (!hfv_ptt_has_line(&ptt->method)) return wanted ? HFV_PTT_ON : HFV_PTT_OFF;
    if (ptt->report.number != ptt->order.number) return HFV_PTT_CHANGING;
    if (ptt->report.keyed) return wanted ? HFV_PTT_ON : HFV_PTT_STUCK;
    return HFV_PTT_OFF;
}

static bool dismiss_guard(hfv_ptt *ptt, hfv_error *error) {
    hfv_ptt_request(ptt, false);
    shutdown(ptt->socket, SHUT_WR);
    while (receive(ptt, patience_s) == REPORT_TAKEN) continue;
    end_guard(ptt);
    if (!ptt->report.keyed || !ptt->report.faulted) return unkey_without_guard(ptt, error);
    *error = ptt->report.fault;
    return false;
}

bool hfv_ptt_close(hfv_ptt *ptt, hfv_error *error) {
    if (!ptt) return true;
    const bool unkeyed = !hfv_ptt_has_line(&ptt->method) ||
                         (ptt->guard ? dismiss_guard : unkey_without_guard)(ptt, error);
    free(ptt);
    return unkeyed;
}
