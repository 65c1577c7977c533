#include "radio/ptt/hamlib_rig.h"

#include "radio/live/clock.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CONNECTING_LIMIT_S = 10, SETTING_BYTES = 128 };
static const double slow_opening_s = 0.9, straggle_s = 0.25;

static void disconnect(hfv_hamlib_rig *rig) {
    if (rig->connected) rig->api.rig_close(rig->handle);
    rig->connected = rig->out_of_step = false;
}

bool hfv_hamlib_rig_check(hfv_hamlib_rig *rig, int code, hfv_error *error) {
    if (code == RIG_OK) return true;
    rig->out_of_step |= code == -RIG_ETIMEOUT || code == -RIG_EPROTO;
    if (code == -RIG_ETIMEOUT) return hfv_fail(error, "there is no answer");
    if (code == -RIG_EIO) {
        disconnect(rig);
        return hfv_fail(error, "it cannot be reached");
    }
    const char *text = rig->api.rigerror2(code);
    return hfv_fail(error, "Hamlib says \"%.*s\"", (int)strcspn(text, "\n"), text);
}

static void only_interrupt(int number) {
    (void)number;
}

/* Hamlib's connect() has no time limit, and a silent host would hold it for minutes. */
int hfv_hamlib_rig_reconnect(hfv_hamlib_rig *rig) {
    disconnect(rig);
    sigset_t alarms, before;
    sigemptyset(&alarms);
    sigaddset(&alarms, SIGALRM);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = only_interrupt}, NULL);
    sigprocmask(SIG_UNBLOCK, &alarms, &before);
    alarm(rig->networked ? CONNECTING_LIMIT_S : 0);
    const double began_s = hfv_steady_seconds();
    const int code = rig->api.rig_open(rig->handle);
    alarm(0);
    sigprocmask(SIG_SETMASK, &before, NULL);
    rig->connected = code == RIG_OK;
    /* Hamlib asks for the frequency as it opens, and does not say if no answer came. */
    rig->out_of_step =
        rig->connected && rig->networked && hfv_steady_seconds() - began_s > slow_opening_s;
    /* Otherwise the answer to "are you keyed?" comes from memory. */
    rig->api.rig_set_cache_timeout_ms(rig->handle, HAMLIB_CACHE_ALL, 0);
    return code;
}

/* Answers come in order, and Hamlib empties the socket before each command. So once anything has
 * come after one more question, a pause puts it in step. */
static void catch_up(hfv_hamlib_rig *rig, int tries) {
    for (int i = 0; i < tries && rig->connected && rig->out_of_step; i++) {
        const int code = rig->api.rig_get_ptt(rig->handle, RIG_VFO_CURR, &(ptt_t){RIG_PTT_OFF});
        if (code == -RIG_EIO || hfv_hamlib_lacks(code)) return;
        if (code == -RIG_ETIMEOUT) continue;
        hfv_sleep_s(straggle_s);
        rig->out_of_step = false;
    }
}

/* A serial port is not opened again for a late answer: that raises RTS and DTR, and Hamlib empties
 * the port before each command anyway. */
bool hfv_hamlib_rig_prepare(hfv_hamlib_rig *rig, hfv_error *error) {
    if (!rig->networked) rig->out_of_step = false;
    catch_up(rig, 1);
    if (rig->connected && !rig->out_of_step) return true;
    if (!hfv_hamlib_rig_check(rig, hfv_hamlib_rig_reconnect(rig), error)) return false;
    catch_up(rig, 3);
    return true;
}

static bool configure(const hfv_hamlib_rig *rig, const char *name, const char *value,
                      hfv_error *error) {
    const long token = rig->api.rig_token_lookup(rig->handle, name);
    if (token == RIG_CONF_END)
        return hfv_fail_usage(error,
                              "Hamlib has no setting '%s' for this rig; see `rigctl -m %d -L`",
                              name, rig->method->model);
    return rig->api.rig_set_conf(rig->handle, token, value) == RIG_OK ||
           hfv_fail_usage(error, "Hamlib does not take '%s' for %s", value, name);
}

static bool is_set(const hfv_hamlib_rig *rig, const char *name, const char *value) {
    char text[SETTING_BYTES] = "";
    const long token = rig->api.rig_token_lookup(rig->handle, name);
    return token != RIG_CONF_END &&
           rig->api.rig_get_conf2(rig->handle, token, text, sizeof text) == RIG_OK &&
           strcmp(text, value) == 0;
}

static bool configure_from_list(const hfv_hamlib_rig *rig, const char *list, hfv_error *error) {
    char *copy = strdup(list), *rest = copy;
    bool ok = copy || hfv_fail(error, "out of memory");
    for (char *name; ok && (name = strsep(&rest, ","));) {
        char *equals = strchr(name, '=');
        if (equals) *equals = '\0';
        ok = equals ? configure(rig, name, equals + 1, error)
                    : hfv_fail_usage(error, "Hamlib's settings are NAME=VALUE, not '%s'", name);
    }
    free(copy);
    return ok;
}

/* Many interfaces key on RTS or DTR, so those that have no other job are held low. */
static bool idle_spare_wires(const hfv_hamlib_rig *rig, hfv_error *error) {
    const bool dtr = is_set(rig, "dtr_state", "Unset") && !is_set(rig, "ptt_type", "DTR");
    const bool rts = is_set(rig, "rts_state", "Unset") && !is_set(rig, "ptt_type", "RTS") &&
                     !is_set(rig, "serial_handshake", "Hardware");
    return (!dtr || configure(rig, "dtr_state", "OFF", error)) &&
           (!rts || configure(rig, "rts_state", "OFF", error));
}

static bool configure_rig(const hfv_hamlib_rig *rig, hfv_error *error) {
    const hfv_ptt_method *method = rig->method;
    const hfv_ptt_options *options = &method->options;
    const rig_model_t model = (rig_model_t)method->model;
    const bool hides_its_ptt = is_set(rig, "ptt_type", "None") &&
                               rig->api.rig_get_function_ptr(model, RIG_FUNCTION_SET_PTT);
    /* Flow control would raise the RTS that keys. */
    const bool would_key = method->shares_port && is_set(rig, "serial_handshake", "Hardware");
    char baud[16];
    snprintf(baud, sizeof baud, "%d", options->baud);
    return (!hides_its_ptt || configure(rig, "ptt_type", "RIG", error)) &&
           (!would_key || configure(rig, "serial_handshake", "None", error)) &&
           /* By default a silent rigctld would hold up each call for ten seconds. */
           (model != RIG_MODEL_NETRIGCTL ||
            configure_from_list(rig, "timeout=1000,retry=0", error)) &&
           configure(rig, "rig_pathname", method->device, error) &&
           (!options->baud || configure(rig, "serial_speed", baud, error)) &&
           (!options->settings || configure_from_list(rig, options->settings, error)) &&
           idle_spare_wires(rig, error);
}

static bool is_pseudo_terminal(const char *device) {
    char *path = realpath(device, NULL);
    const bool is = path && strncmp(path, "/dev/pts/", strlen("/dev/pts/")) == 0;
    free(path);
    return is;
}

static bool open_rig(hfv_hamlib_rig *rig, hfv_error *error) {
    const int model = rig->method->model;
    const char *device = rig->method->device;
    rig->api.rig_set_debug(RIG_DEBUG_NONE);
    rig->handle = rig->api.rig_init((rig_model_t)model);
    if (!rig->handle)
        return hfv_fail_usage(error, "Hamlib has no model %d; see `rigctl -l`", model);
    rig->networked =
        rig->api.rig_get_caps_int((rig_model_t)model, RIG_CAPS_PORT_TYPE) == RIG_PORT_NETWORK;
    if (!configure_rig(rig, error)) return false;
    int code = hfv_hamlib_rig_reconnect(rig);
    /* A virtual port, such as socat's, has no wires to hold low, and Hamlib fails if it tries. */
    if (code != RIG_OK && is_pseudo_terminal(device) &&
        configure_from_list(rig, "dtr_state=Unset,rts_state=Unset", error))
        code = hfv_hamlib_rig_reconnect(rig);
    /* Hamlib does not tell a missing port from a forbidden one. */
    if (code != RIG_OK && device[0] == '/' && access(device, R_OK | W_OK) != 0)
        return hfv_fail(error, "%s", strerror(errno));
    return hfv_hamlib_rig_check(rig, code, error);
}

hfv_hamlib_rig *hfv_hamlib_rig_open(const hfv_ptt_method *method, hfv_error *error) {
    hfv_hamlib_rig *rig = malloc(sizeof *rig);
    if (!rig) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *rig = (hfv_hamlib_rig){.method = method};
    if (hfv_hamlib_load(&rig->api, error) && open_rig(rig, error)) return rig;
    hfv_hamlib_rig_close(rig);
    return NULL;
}

void hfv_hamlib_rig_close(hfv_hamlib_rig *rig) {
    if (!rig) return;
    disconnect(rig);
    if (rig->handle) rig->api.rig_cleanup(rig->handle);
    free(rig);
}
