#include "radio/ptt/rig.h"

#include "radio/live/clock.h"
#include "radio/ptt/guard/guard.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const double poll_interval_s = 0.4;
/* Asking a silent rig holds up keying, so that is done for only a small share of the time. */
static const double lost_interval_s = 2, rest_over_wait = 10, longest_rest_s = 30;
static const double patience_s = 30;

struct hfv_rig {
    hfv_ptt *own_guard;
    const char *name;
    int socket;
    hfv_rig_state state;
    uint32_t asked, last_change, answered;
    double asked_s, next_poll_s;
    bool lost;
};

bool hfv_rig_is_named(const hfv_ptt_options *options) {
    hfv_ptt_method ptt;
    if (options->rig) return strcasecmp(options->rig, "none") != 0;
    return options->spelling && hfv_ptt_method_parse(options, &ptt, &(hfv_error){0}) && ptt.model;
}

hfv_rig *hfv_rig_open(const hfv_ptt_options *options, hfv_ptt *ptt, hfv_error *error) {
    const hfv_ptt_options unkeyed = {.spelling = "vox",
                                     .rig = options->rig,
                                     .rig_baud = options->rig_baud,
                                     .rig_settings = options->rig_settings};
    hfv_ptt *own_guard = ptt ? NULL : hfv_ptt_open(&unkeyed, error);
    if (!ptt && !own_guard) return NULL;
    hfv_rig *rig = malloc(sizeof *rig);
    if (!rig) {
        hfv_ptt_close(own_guard, error);
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *rig = (hfv_rig){.own_guard = own_guard,
                     .name = options->rig ? options->rig : options->spelling,
                     .socket = hfv_ptt_socket(ptt ? ptt : own_guard, HFV_GUARD_DIAL),
                     .state = HFV_RIG_UNKNOWN};
    return rig;
}

void hfv_rig_close(hfv_rig *rig) {
    if (rig) hfv_ptt_close(rig->own_guard, &(hfv_error){0});
    free(rig);
}

static void ask(hfv_rig *rig, hfv_rig_state wanted) {
    const hfv_dial_request request = {.number = rig->asked + 1, .wanted = wanted};
    rig->asked_s = hfv_steady_seconds();
    if (hfv_guard_send(rig->socket, &request, sizeof request)) rig->asked++;
}

void hfv_rig_request(hfv_rig *rig, hfv_rig_state wanted) {
    ask(rig, wanted);
    rig->last_change = rig->asked;
}

static bool lose(hfv_rig *rig, const char *cause, hfv_error *error) {
    const bool is_news = !rig->lost;
    rig->lost = true;
    rig->state = HFV_RIG_UNKNOWN;
    const double now_s = hfv_steady_seconds();
    rig->next_poll_s = now_s + fmin(fmax(lost_interval_s, rest_over_wait * (now_s - rig->asked_s)),
                                    longest_rest_s);
    hfv_fail(error, "the dial of %s cannot be read: %s", rig->name, cause);
    return !is_news;
}

static bool take_answer(hfv_rig *rig, const hfv_dial_answer *answer, hfv_error *error) {
    rig->answered = answer->number;
    rig->next_poll_s = hfv_steady_seconds() + poll_interval_s;
    bool fine = true;
    if (answer->reading == HFV_DIAL_UNREADABLE) fine = lose(rig, answer->cause.text, error);
    if (answer->reading == HFV_DIAL_READ) {
        rig->lost = false;
        rig->state = answer->state;
    }
    if (answer->refused) *error = answer->cause;
    return fine && !answer->refused;
}

static bool take_answers(hfv_rig *rig, double wait_s, hfv_error *error) {
    for (;; wait_s = 0) {
        hfv_dial_answer answer;
        const hfv_guard_mail mail = hfv_guard_receive(rig->socket, &answer, sizeof answer, wait_s);
        if (mail == HFV_GUARD_NO_MAIL) return true;
        if (mail == HFV_GUARD_HUNG_UP) {
            rig->answered = rig->asked;
            return lose(rig, "its guard process was lost", error);
        }
        if (!take_answer(rig, &answer, error)) return false;
    }
}

bool hfv_rig_poll(hfv_rig *rig, hfv_error *error) {
    if (!take_answers(rig, 0, error)) return false;
    if (rig->answered == rig->asked && hfv_steady_seconds() >= rig->next_poll_s)
        ask(rig, HFV_RIG_UNKNOWN);
    return true;
}

hfv_rig_state hfv_rig_state_of(const hfv_rig *rig) {
    return rig->state;
}

bool hfv_rig_is_changing(const hfv_rig *rig) {
    return rig->answered < rig->last_change;
}

bool hfv_rig_set(hfv_rig *rig, hfv_rig_state wanted, hfv_error *error) {
    const double deadline_s = hfv_steady_seconds() + patience_s;
    rig->lost = false; /* The caller is to hear of it again. */
    hfv_rig_request(rig, wanted);
    do {
        if (!take_answers(rig, poll_interval_s, error)) return false;
    } while (hfv_rig_is_changing(rig) && hfv_steady_seconds() < deadline_s);
    return !hfv_rig_is_changing(rig) || lose(rig, "there is no answer", error);
}

hfv_emission hfv_rig_emission(const hfv_rig_state *state) {
    return (hfv_emission){.dial_hz = state->dial_hz,
                          .below = !strstr(state->mode, "USB"),
                          .above = !strstr(state->mode, "LSB")};
}
