/* The program's side of the guard. Each covers for the other: if the guard is lost while the rig
 * may be keyed, the program starts an heir to unkey it. */
#include "radio/ptt/ptt.h"

#include "radio/live/clock.h"
#include "radio/ptt/guard/guard.h"

#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_HEIRS = 3 };
static const double sign_of_life_interval_s = 0.05;
static const double patience_s = 30; /* For the guard, which may be waiting on a slow rig. */
static const double leaving_keyed_s = 5, leaving_stuck_s = 2, leaving_unkeyed_s = 1;

struct hfv_ptt {
    hfv_guard_duties duties;
    bool guarded;
    pid_t guard; /* 0 where none is needed, and once it is lost with no heir. */
    int sockets[HFV_GUARD_JOBS], socket; /* The first guard's, and the present one's for keying. */
    int losses;
    hfv_guard_order order;
    hfv_guard_report report; /* The latest. */
    double awaited_s, sent_s;
    hfv_error refusal; /* Yet to be told, unless its text is empty. */
    hfv_error fault;   /* The guard's latest. */

    bool awaits_dial;

    pthread_mutex_t lock; /* Of the dial. */
    hfv_ptt_dial dial;
};

static hfv_guard_mail receive(hfv_ptt *ptt, double wait_s) {
    hfv_guard_report report;
    const hfv_guard_mail mail = hfv_guard_receive(ptt->socket, &report, sizeof report, wait_s);
    if (mail != HFV_GUARD_MAIL) return mail;
    ptt->report = report;
    ptt->awaited_s = hfv_steady_seconds();
    if (report.faulted) ptt->fault = report.fault;
    return mail;
}

static void end_guard(hfv_ptt *ptt) {
    kill(ptt->guard, SIGKILL);
    while (waitpid(ptt->guard, NULL, 0) < 0 && errno == EINTR) continue;
    while (receive(ptt, 0) == HFV_GUARD_MAIL) continue;
    ptt->guard = 0;
}

static bool start_guard(hfv_ptt *ptt, hfv_error *error) {
    ptt->guard = hfv_guard_fork(&ptt->duties, ptt->sockets, error);
    ptt->guarded = ptt->guard != 0;
    if (!ptt->guarded) return false;
    ptt->socket = ptt->sockets[HFV_GUARD_KEYING];
    const bool answered = receive(ptt, patience_s) == HFV_GUARD_MAIL;
    if (answered && !ptt->report.faulted) return true;
    end_guard(ptt);
    *error = ptt->fault;
    return answered ? false : hfv_fail(error, "cannot open the PTT or the rig: there is no answer");
}

static void free_ptt(hfv_ptt *ptt) {
    if (ptt->guarded) {
        close(ptt->socket);
        close(ptt->sockets[HFV_GUARD_DIAL]);
        close(ptt->sockets[HFV_GUARD_SWITCH]);
    }
    pthread_mutex_destroy(&ptt->lock);
    free(ptt);
}

hfv_ptt *hfv_ptt_open(const hfv_ptt_options *options, hfv_error *error) {
    hfv_ptt *ptt = malloc(sizeof *ptt);
    if (!ptt) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *ptt = (hfv_ptt){
        .sockets = {-1, -1, -1}, .lock = PTHREAD_MUTEX_INITIALIZER, .dial.emission.dial_hz = NAN};
    hfv_guard_duties *duties = &ptt->duties;
    if (hfv_ptt_method_parse(options, &duties->ptt, error) &&
        hfv_rig_method_parse(&duties->ptt, &duties->rig, error) &&
        hfv_switch_method_parse(&duties->ptt, &duties->rig, &duties->input, error) &&
        (!(hfv_ptt_has_line(&duties->ptt) || duties->rig.model || options->input) ||
         start_guard(ptt, error)))
        return ptt;
    free_ptt(ptt);
    return NULL;
}

const hfv_ptt_method *hfv_ptt_method_of(const hfv_ptt *ptt) {
    return &ptt->duties.ptt;
}

int hfv_ptt_socket(const hfv_ptt *ptt, hfv_guard_job job) {
    return ptt->sockets[job];
}

void hfv_ptt_set_dial(hfv_ptt *ptt, hfv_ptt_dial dial) {
    pthread_mutex_lock(&ptt->lock);
    ptt->dial = dial;
    pthread_mutex_unlock(&ptt->lock);
}

static hfv_ptt_dial dial_of(hfv_ptt *ptt) {
    pthread_mutex_lock(&ptt->lock);
    const hfv_ptt_dial dial = ptt->dial;
    pthread_mutex_unlock(&ptt->lock);
    return dial;
}

static bool fail_unguarded(hfv_error *error) {
    return hfv_fail(error, "the PTT's guard process was lost; restart hfvoice to transmit again");
}

static bool may_key(const hfv_ptt *ptt, const hfv_ptt_dial *dial, hfv_error *error) {
    const hfv_bands *bands = &ptt->duties.ptt.options.bands;
    if (ptt->losses) return fail_unguarded(error);
    if (dial->missed) return hfv_fail_usage(error, HFV_NOT_AS_ORDERED);
    if (dial->retuned && bands->count == 0)
        return hfv_fail_usage(error, "not keyed: an SDR that has been retuned needs --tx-bands, as "
                                     "it has no band limits of its own");
    /* The guard reads a rig's dial itself. */
    return (ptt->duties.rig.model && !dial->is_sdr) ||
           hfv_bands_allow(bands, dial->emission, error);
}

static bool is_changing(const hfv_ptt *ptt) {
    return ptt->guard && ptt->report.number != ptt->order.number;
}

static void send_order(hfv_ptt *ptt) {
    hfv_guard_send(ptt->socket, &ptt->order, sizeof ptt->order);
    ptt->sent_s = hfv_steady_seconds();
    kill(ptt->guard, SIGCONT); /* A guard that somebody has stopped would hold the rig keyed. */
}

static void give_order(hfv_ptt *ptt, bool keyed) {
    ptt->order = (hfv_guard_order){.number = ptt->order.number + 1, .keyed = keyed};
    ptt->awaited_s = hfv_steady_seconds();
    if (ptt->guard) send_order(ptt);
}

void hfv_ptt_request(hfv_ptt *ptt, bool keyed) {
    const hfv_ptt_dial dial = dial_of(ptt);
    ptt->awaits_dial = keyed && !ptt->order.keyed && dial.moving;
    if (keyed == ptt->order.keyed || ptt->awaits_dial) return;
    if (!keyed || may_key(ptt, &dial, &ptt->refusal)) give_order(ptt, keyed);
}

static void start_heir(hfv_ptt *ptt) {
    const bool was_busy = ptt->report.number != ptt->order.number || ptt->report.stuck;
    const hfv_guard_duties duties = {.ptt = ptt->duties.ptt,
                                     .inherits_keyed_rig = true,
                                     .inherits_pending_order = ptt->duties.ptt.model &&
                                                               (was_busy || ptt->report.faulted)};
    int sockets[HFV_GUARD_JOBS];
    ptt->guard = hfv_guard_fork(&duties, sockets, &ptt->fault);
    if (!ptt->guard) return;
    close(ptt->socket);
    close(sockets[HFV_GUARD_DIAL]);
    close(sockets[HFV_GUARD_SWITCH]);
    ptt->socket = sockets[HFV_GUARD_KEYING];
}

static bool fail_keyed(const hfv_ptt *ptt, const char *cause, hfv_error *error) {
    return hfv_fail(error, HFV_STILL_KEYED ": PTT %s did not unkey: %s",
                    ptt->duties.ptt.options.spelling, cause);
}

static bool lose_guard(hfv_ptt *ptt, hfv_error *error) {
    end_guard(ptt);
    if (ptt->losses++ < MOST_HEIRS && ptt->report.keyed) start_heir(ptt);
    give_order(ptt, false);
    if (ptt->report.keyed && !ptt->guard) return fail_keyed(ptt, "its guard was lost", error);
    return fail_unguarded(error);
}

bool hfv_ptt_poll(hfv_ptt *ptt, hfv_error *error) {
    if (ptt->awaits_dial) hfv_ptt_request(ptt, true);
    if (*ptt->refusal.text) {
        *error = ptt->refusal;
        *ptt->refusal.text = '\0';
        return false;
    }
    if (!ptt->guard) return true;
    if ((ptt->order.keyed || is_changing(ptt)) &&
        hfv_steady_seconds() - ptt->sent_s >= sign_of_life_interval_s)
        send_order(ptt);
    hfv_guard_mail mail;
    while ((mail = receive(ptt, 0)) == HFV_GUARD_MAIL) {
        if (!ptt->report.faulted) continue;
        hfv_ptt_request(ptt, false);
        *error = ptt->fault;
        return false;
    }
    const bool overdue = is_changing(ptt) && hfv_steady_seconds() - ptt->awaited_s > patience_s;
    return (mail != HFV_GUARD_HUNG_UP && !overdue) || lose_guard(ptt, error);
}

hfv_ptt_state hfv_ptt_state_of(const hfv_ptt *ptt) {
    const bool wanted = ptt->order.keyed;
    if (ptt->awaits_dial && !ptt->report.keyed) return HFV_PTT_CHANGING;
    if (!ptt->guarded) return wanted ? HFV_PTT_ON : HFV_PTT_OFF;
    if (ptt->report.stuck && !wanted) return HFV_PTT_STUCK;
    if (is_changing(ptt)) return HFV_PTT_CHANGING;
    if (ptt->report.keyed) return wanted ? HFV_PTT_ON : HFV_PTT_STUCK;
    return HFV_PTT_OFF;
}

/* A guard that has not ended in time is left at its work. */
static void dismiss_guard(hfv_ptt *ptt) {
    const double began_s = hfv_steady_seconds();
    shutdown(ptt->socket, SHUT_WR);
    kill(ptt->guard, SIGCONT);
    hfv_guard_mail mail;
    do {
        const double wait_s = ptt->report.stuck   ? leaving_stuck_s
                              : ptt->report.keyed ? leaving_keyed_s
                                                  : leaving_unkeyed_s;
        mail = receive(ptt, began_s + wait_s - hfv_steady_seconds());
    } while (mail == HFV_GUARD_MAIL);
    if (mail == HFV_GUARD_NO_MAIL) return;
    lose_guard(ptt, &(hfv_error){0});
}

bool hfv_ptt_close(hfv_ptt *ptt, hfv_error *error) {
    if (!ptt) return true;
    for (pid_t dismissed = 0; ptt->guard && ptt->guard != dismissed;) {
        dismissed = ptt->guard;
        dismiss_guard(ptt);
    }
    const bool unkeyed = !ptt->report.keyed;
    if (!unkeyed && strstr(ptt->fault.text, HFV_STILL_KEYED))
        *error = ptt->fault;
    else if (!unkeyed)
        fail_keyed(ptt, "there is no answer", error);
    free_ptt(ptt);
    return unkeyed;
}
