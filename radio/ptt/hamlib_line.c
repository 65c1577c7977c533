/* Keys through Hamlib: a rig on a serial port, or rigctld. */
#include "radio/live/clock.h"
#include "radio/ptt/hamlib_library.h"
#include "radio/ptt/line.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { UNKEY_CHECKS = 5 };
static const double unkey_check_interval_s = 0.05;

typedef struct {
    hfv_ptt_line line;
    const hfv_ptt_method *method;
    hfv_hamlib api;
    RIG *rig;
    bool connected;
    bool stale; /* An answer is overdue, and would be taken for the next one. */
} hamlib_line;

static bool is_link_fault(int code) {
    return code == -RIG_EIO || code == -RIG_ETIMEOUT || code == -RIG_EPROTO;
}

static bool fail_with(const hamlib_line *hamlib, hfv_error *error, int code) {
    if (code == -RIG_ETIMEOUT) return hfv_fail(error, "there is no answer");
    if (code == -RIG_EIO) return hfv_fail(error, "it cannot be reached");
    const char *text = hamlib->api.rigerror2(code);
    return hfv_fail(error, "Hamlib says \"%.*s\"", (int)strcspn(text, "\n"), text);
}

static int reconnect(hamlib_line *hamlib) {
    if (hamlib->connected) hamlib->api.rig_close(hamlib->rig);
    const int code = hamlib->api.rig_open(hamlib->rig);
    hamlib->connected = code == RIG_OK;
    hamlib->stale = false;
    /* Otherwise the answer to "are you keyed?" comes from memory. */
    hamlib->api.rig_set_cache_timeout_ms(hamlib->rig, HAMLIB_CACHE_ALL, 0);
    return code;
}

static int send_ptt(hamlib_line *hamlib, ptt_t ptt) {
    int code = -RIG_EIO;
    if (hamlib->connected && !hamlib->stale)
        code = hamlib->api.rig_set_ptt(hamlib->rig, RIG_VFO_CURR, ptt);
    /* rigctld may have been restarted, or a USB lead plugged back in. */
    if (code == -RIG_EIO && (code = reconnect(hamlib)) == RIG_OK)
        code = hamlib->api.rig_set_ptt(hamlib->rig, RIG_VFO_CURR, ptt);
    hamlib->stale = is_link_fault(code);
    return code;
}

/* A rig that cannot tell is taken at its word. */
static bool stays_keyed(const hamlib_line *hamlib) {
    for (int check = 0; check < UNKEY_CHECKS; check++) {
        ptt_t ptt = RIG_PTT_OFF;
        if (hamlib->api.rig_get_ptt(hamlib->rig, RIG_VFO_CURR, &ptt) != RIG_OK ||
            ptt == RIG_PTT_OFF)
            return false;
        hfv_sleep_s(unkey_check_interval_s);
    }
    return true;
}

static hfv_line_result set(hfv_ptt_line *line, bool keyed, hfv_error *error) {
    hamlib_line *hamlib = (hamlib_line *)line;
    const ptt_t on = hamlib->method->options.data_port ? RIG_PTT_ON_DATA : RIG_PTT_ON;
    const int code = send_ptt(hamlib, keyed ? on : RIG_PTT_OFF);
    if (code != RIG_OK) {
        fail_with(hamlib, error, code);
        return hamlib->connected && is_link_fault(code) ? HFV_LINE_UNKNOWN : HFV_LINE_REFUSED;
    }
    if (keyed || !stays_keyed(hamlib)) return HFV_LINE_SET;
    hfv_fail(error, "it says that it is still keyed");
    return HFV_LINE_REFUSED;
}

static void close_line(hfv_ptt_line *line) {
    hamlib_line *hamlib = (hamlib_line *)line;
    if (hamlib->connected) hamlib->api.rig_close(hamlib->rig);
    if (hamlib->rig) hamlib->api.rig_cleanup(hamlib->rig);
    free(hamlib);
}

static bool configure(const hamlib_line *hamlib, const char *name, const char *value,
                      hfv_error *error) {
    RIG *rig = hamlib->rig;
    const token_t token = hamlib->api.rig_token_lookup(rig, name);
    if (token == RIG_CONF_END)
        return hfv_fail_usage(error,
                              "Hamlib has no setting '%s' for this rig; see `rigctl -m %u -L`",
                              name, rig->caps->rig_model);
    return hamlib->api.rig_set_conf(rig, token, value) == RIG_OK ||
           hfv_fail_usage(error, "Hamlib does not take '%s' for %s", value, name);
}

static bool configure_from_list(const hamlib_line *hamlib, const char *list, hfv_error *error) {
    char *copy = strdup(list), *rest = copy;
    bool ok = copy || hfv_fail(error, "out of memory");
    for (char *name; ok && (name = strsep(&rest, ","));) {
        char *equals = strchr(name, '=');
        if (equals) *equals = '\0';
        ok = equals ? configure(hamlib, name, equals + 1, error)
                    : hfv_fail_usage(error, "--ptt-set takes NAME=VALUE, not '%s'", name);
    }
    free(copy);
    return ok;
}

/* Many interfaces key on RTS or DTR, so those that have no other job are held low. */
static void idle_spare_wires(RIG *rig) {
    hamlib_port_t *port = &rig->state.rigport;
    const ptt_type_t ptt = rig->state.pttport.type.ptt;
    if (port->type.rig != RIG_PORT_SERIAL) return;
    if (port->parm.serial.dtr_state == RIG_SIGNAL_UNSET && ptt != RIG_PTT_SERIAL_DTR)
        port->parm.serial.dtr_state = RIG_SIGNAL_OFF;
    if (port->parm.serial.rts_state == RIG_SIGNAL_UNSET && ptt != RIG_PTT_SERIAL_RTS &&
        port->parm.serial.handshake != RIG_HANDSHAKE_HARDWARE)
        port->parm.serial.rts_state = RIG_SIGNAL_OFF;
}

static bool configure_rig(const hamlib_line *hamlib, hfv_error *error) {
    RIG *rig = hamlib->rig;
    const hfv_ptt_method *method = hamlib->method;
    const hfv_ptt_options *options = &method->options;
    char baud[16];
    snprintf(baud, sizeof baud, "%d", options->baud);
    if (rig->caps->ptt_type == RIG_PTT_NONE && rig->caps->set_ptt)
        rig->state.pttport.type.ptt = RIG_PTT_RIG;
    /* By default a silent rigctld would hold up each call for ten seconds. */
    if (method->model == RIG_MODEL_NETRIGCTL &&
        !configure_from_list(hamlib, "timeout=1000,retry=0", error))
        return false;
    if (!configure(hamlib, "rig_pathname", method->device, error) ||
        (options->baud && !configure(hamlib, "serial_speed", baud, error)) ||
        (options->settings && !configure_from_list(hamlib, options->settings, error)))
        return false;
    idle_spare_wires(rig);
    return true;
}

static bool open_rig(hamlib_line *hamlib, hfv_error *error) {
    const int model = hamlib->method->model;
    hamlib->api.rig_set_debug(RIG_DEBUG_NONE);
    hamlib->rig = hamlib->api.rig_init((rig_model_t)model);
    if (!hamlib->rig)
        return hfv_fail_usage(error, "Hamlib has no model %d; see `rigctl -l`", model);
    if (!configure_rig(hamlib, error)) return false;
    const int code = reconnect(hamlib);
    if (code == RIG_OK) return true;
    /* Hamlib does not tell a missing port from a forbidden one. */
    const char *device = hamlib->method->device;
    if (device[0] == '/' && access(device, R_OK | W_OK) != 0)
        return hfv_fail(error, "%s", strerror(errno));
    return fail_with(hamlib, error, code);
}

hfv_ptt_line *hfv_hamlib_line_open(const hfv_ptt_method *method, hfv_error *error) {
    hamlib_line *hamlib = malloc(sizeof *hamlib);
    if (!hamlib) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *hamlib = (hamlib_line){.line = {set, close_line}, .method = method};
    if (hfv_hamlib_load(&hamlib->api, error) && open_rig(hamlib, error)) return &hamlib->line;
    close_line(&hamlib->line);
    return NULL;
}
