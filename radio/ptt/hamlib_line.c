/* Keys through Hamlib. A rig carries out orders in the order in which one connection brings them,
 * so an unkey follows an unanswered key on the same connection, which is kept until it answers. */
#include "radio/live/clock.h"
#include "radio/ptt/hamlib_rig.h"

#include <stdlib.h>

enum { UNKEY_CHECKS = 5 };
static const double unkey_check_interval_s = 0.05;

typedef struct {
    hfv_ptt_line line;
    int key_code;   /* What the last key order gave. */
    bool has_keyed; /* Ever. */
    bool key_is_waiting;
    unsigned silences; /* Unkey orders in a row that had no answer. */
} hamlib_line;

static bool prepare(hfv_ptt_line *line, hfv_error *error) {
    return hfv_hamlib_rig_prepare(line->rig, error);
}

static int send_ptt(hfv_hamlib_rig *rig, ptt_t ptt) {
    int code = rig->connected ? rig->api.rig_set_ptt(rig->handle, RIG_VFO_CURR, ptt) : -RIG_EIO;
    /* rigctld may have been restarted, or a USB lead plugged back in. */
    if (code == -RIG_EIO && (code = hfv_hamlib_rig_reconnect(rig)) == RIG_OK)
        code = rig->api.rig_set_ptt(rig->handle, RIG_VFO_CURR, ptt);
    return code;
}

/* A rig that has taken the order and cannot tell its state is believed, unless what was taken for
 * its answer may have been to an earlier order. */
static bool confirm_unkey(hfv_hamlib_rig *rig, hfv_error *error) {
    const bool was_in_step = !rig->out_of_step;
    for (int check = 0; check < UNKEY_CHECKS; check++) {
        ptt_t ptt = RIG_PTT_OFF;
        const int code = rig->api.rig_get_ptt(rig->handle, RIG_VFO_CURR, &ptt);
        /* A refusal is an answer, after which the pause before the next try puts it in step. */
        if (code == -RIG_ERJCTED) rig->out_of_step = false;
        if (!hfv_hamlib_rig_check(rig, code, error))
            return check == 0 && (was_in_step || hfv_hamlib_lacks(code));
        if (ptt == RIG_PTT_OFF) return true;
        hfv_sleep_s(unkey_check_interval_s);
    }
    return hfv_fail(error, "it says that it is still keyed");
}

/* As under a rigctld that was started without a PTT: both orders are beyond it. */
static bool has_no_ptt(const hamlib_line *self, int unkey_code) {
    const hfv_hamlib_rig *rig = self->line.rig;
    ptt_t ptt = RIG_PTT_OFF;
    return !self->has_keyed && unkey_code == self->key_code &&
           (unkey_code == -RIG_EINVAL || hfv_hamlib_lacks(unkey_code)) &&
           (rig->api.rig_get_ptt(rig->handle, RIG_VFO_CURR, &ptt) != RIG_OK || ptt == RIG_PTT_OFF);
}

/* It may be only our connection that has died. */
static bool unkey_by_another_connection(const hfv_ptt_method *method) {
    hfv_error ignored;
    hfv_hamlib_rig *rig = hfv_hamlib_rig_open(method, &ignored);
    const bool unkeyed =
        rig && send_ptt(rig, RIG_PTT_OFF) == RIG_OK && confirm_unkey(rig, &ignored);
    hfv_hamlib_rig_close(rig);
    return unkeyed;
}

static hfv_line_result unkey(hamlib_line *self, hfv_error *error) {
    hfv_hamlib_rig *rig = self->line.rig;
    const int code = send_ptt(rig, RIG_PTT_OFF);
    const bool taken = hfv_hamlib_rig_check(rig, code, error);
    if (code != -RIG_ETIMEOUT || !rig->connected || !rig->networked) {
        self->silences = 0;
        self->key_is_waiting = false;
        const bool unkeyed = taken ? confirm_unkey(rig, error) : has_no_ptt(self, code);
        return unkeyed ? HFV_LINE_SET : HFV_LINE_FAILED;
    }
    /* Ever less often, as a frozen rigctld has room for only a few new connections. */
    const unsigned silences = ++self->silences;
    const bool tries_another = silences > 1 && (silences & (silences - 1)) == 0;
    if (!tries_another || !unkey_by_another_connection(rig->method) || self->key_is_waiting)
        return HFV_LINE_PENDING;
    self->silences = 0;
    return HFV_LINE_SET;
}

static hfv_line_result set(hfv_ptt_line *line, bool keyed, hfv_error *error) {
    hamlib_line *self = (hamlib_line *)line;
    if (!keyed) return unkey(self, error);
    hfv_hamlib_rig *rig = line->rig;
    self->key_code = send_ptt(rig, rig->method->options.data_port ? RIG_PTT_ON_DATA : RIG_PTT_ON);
    self->has_keyed |= self->key_code == RIG_OK;
    self->key_is_waiting = self->key_code == -RIG_ETIMEOUT;
    if (hfv_hamlib_rig_check(rig, self->key_code, error)) return HFV_LINE_SET;
    return self->key_is_waiting ? HFV_LINE_PENDING : HFV_LINE_FAILED;
}

static void close_line(hfv_ptt_line *line) {
    hfv_hamlib_rig_close(line->rig);
    free(line);
}

hfv_ptt_line *hfv_hamlib_line_open(const hfv_ptt_method *method, hfv_error *error) {
    hamlib_line *self = malloc(sizeof *self);
    if (!self) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *self = (hamlib_line){.line = {prepare, set, close_line, hfv_hamlib_rig_open(method, error)}};
    if (self->line.rig) return &self->line;
    free(self);
    return NULL;
}
