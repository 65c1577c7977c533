#include "radio/ptt/guard/dial.h"

#include "radio/ptt/guard/guard.h"
#include "radio/ptt/hamlib_rig.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Some rigs tell their frequency and not their mode. */
static bool read_state(hfv_hamlib_rig *rig, hfv_rig_state *state, hfv_error *error) {
    freq_t dial_hz = 0;
    rmode_t mode = RIG_MODE_NONE;
    pbwidth_t passband_hz = 0;
    *state = HFV_RIG_UNKNOWN;
    if (!hfv_hamlib_rig_prepare(rig, error) ||
        !hfv_hamlib_rig_check(rig, rig->api.rig_get_freq(rig->handle, RIG_VFO_CURR, &dial_hz),
                              error))
        return false;
    if (!(dial_hz > 0 && isfinite(dial_hz))) return hfv_fail(error, "it gives no frequency");
    state->dial_hz = dial_hz;
    const int code = rig->api.rig_get_mode(rig->handle, RIG_VFO_CURR, &mode, &passband_hz);
    if (!hfv_hamlib_rig_check(rig, code, error)) return rig->connected && !rig->out_of_step;
    snprintf(state->mode, sizeof state->mode, "%s", rig->api.rig_strrmode(mode));
    if (passband_hz > 0) state->passband_hz = (double)passband_hz;
    return true;
}

static bool tune(hfv_hamlib_rig *rig, double dial_hz, hfv_error *error) {
    return (hfv_hamlib_rig_prepare(rig, error) &&
            hfv_hamlib_rig_check(rig, rig->api.rig_set_freq(rig->handle, RIG_VFO_CURR, dial_hz),
                                 error)) ||
           hfv_fail(error, "the rig did not tune to %.10g kHz: %s", dial_hz / 1e3, error->text);
}

static bool set_mode(hfv_hamlib_rig *rig, const hfv_rig_state *wanted, hfv_error *error) {
    const rmode_t mode = rig->api.rig_parse_mode(wanted->mode);
    const pbwidth_t passband_hz =
        isnan(wanted->passband_hz) ? RIG_PASSBAND_NOCHANGE : (pbwidth_t)wanted->passband_hz;
    return (hfv_hamlib_rig_prepare(rig, error) &&
            hfv_hamlib_rig_check(
                rig, rig->api.rig_set_mode(rig->handle, RIG_VFO_CURR, mode, passband_hz), error)) ||
           hfv_fail(error, "the rig did not take the mode %s: %s", wanted->mode, error->text);
}

/* Of several requests for one thing, only the last is worth a slow rig's time. */
static bool gather_requests(int socket, hfv_dial_request *all) {
    *all = (hfv_dial_request){.wanted = HFV_RIG_UNKNOWN};
    for (hfv_dial_request one; hfv_guard_receive(socket, &one, sizeof one, 0) == HFV_GUARD_MAIL;) {
        if (isnan(one.wanted.dial_hz)) one.wanted.dial_hz = all->wanted.dial_hz;
        if (*one.wanted.mode) all->wanted = one.wanted;
        all->wanted.dial_hz = one.wanted.dial_hz;
        all->number = one.number;
    }
    return all->number != 0;
}

bool hfv_guard_serve_dial(hfv_hamlib_rig *rig, int socket, bool keyed) {
    hfv_dial_request request;
    if (!gather_requests(socket, &request)) return true;
    const hfv_rig_state *wanted = &request.wanted;
    const bool tunes = !isnan(wanted->dial_hz), sets_mode = *wanted->mode;
    hfv_dial_answer answer = {.number = request.number, .reading = HFV_DIAL_NOT_ASKED};
    if (keyed) {
        answer.refused = tunes || sets_mode;
        hfv_fail(&answer.cause, "the rig is not tuned while it transmits");
    } else {
        /* The mode follows the frequency, since a rig recalls each band's own. */
        answer.refused = (tunes && !tune(rig, wanted->dial_hz, &answer.cause)) ||
                         (sets_mode && !set_mode(rig, wanted, &answer.cause));
        hfv_error cause = {0};
        answer.reading =
            read_state(rig, &answer.state, &cause) ? HFV_DIAL_READ : HFV_DIAL_UNREADABLE;
        if (!answer.refused) answer.cause = cause;
    }
    hfv_guard_send(socket, &answer, sizeof answer);
    return keyed || !answer.refused;
}

/* In split the rig transmits on its other VFO. */
static bool find_transmit_dial(hfv_hamlib_rig *rig, double *dial_hz, hfv_error *error) {
    split_t split = RIG_SPLIT_OFF;
    vfo_t vfo = RIG_VFO_NONE;
    const int code = rig->api.rig_get_split_vfo(rig->handle, RIG_VFO_CURR, &split, &vfo);
    if (!hfv_hamlib_rig_check(rig, code, error)) return rig->connected && !rig->out_of_step;
    return split == RIG_SPLIT_OFF ||
           hfv_hamlib_rig_check(
               rig, rig->api.rig_get_split_freq(rig->handle, RIG_VFO_CURR, dial_hz), error);
}

bool hfv_guard_check_bands(hfv_hamlib_rig *rig, const hfv_bands *bands, hfv_error *error) {
    hfv_rig_state state;
    if (bands->count == 0) return true;
    if (!read_state(rig, &state, error) || !find_transmit_dial(rig, &state.dial_hz, error))
        return hfv_fail_usage(
            error, "not keyed: --tx-bands needs the dial, which cannot be read: %s", error->text);
    return hfv_bands_allow(bands, hfv_rig_emission(&state), error);
}
