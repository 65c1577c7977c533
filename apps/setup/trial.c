/* Tries the rig's control port and the PTT, each only when told to. No sound is sent. */
#include "apps/interrupt.h"
#include "apps/setup/steps.h"
#include "radio/live/clock.h"
#include "radio/ptt/rig.h"

static const double keyed_s = 1, step_s = 0.01;

static bool read_dial(const hfv_ptt_options *options, hfv_error *error) {
    hfv_rig *rig = hfv_rig_open(options, NULL, error);
    const bool read = rig && hfv_rig_set(rig, HFV_RIG_UNKNOWN, error);
    if (read) {
        const hfv_rig_state state = hfv_rig_state_of(rig);
        hfv_say("The rig is on %.10g kHz %s.", state.dial_hz / 1e3, state.mode);
    }
    hfv_rig_close(rig);
    return read;
}

static bool key_briefly(hfv_ptt *ptt, hfv_error *error) {
    double ends_s = INFINITY;
    hfv_ptt_request(ptt, true);
    for (; hfv_steady_seconds() < ends_s && !hfv_interrupted(); hfv_sleep_s(step_s)) {
        if (!hfv_ptt_poll(ptt, error)) return false;
        if (isfinite(ends_s) || hfv_ptt_state_of(ptt) != HFV_PTT_ON) continue;
        ends_s = hfv_steady_seconds() + fmin(keyed_s, hfv_ptt_method_of(ptt)->options.limit_s);
        hfv_say("Keyed.");
    }
    return true;
}

/* False only if the rig may still be transmitting. */
static bool test_ptt(const hfv_endpoint_options *endpoint, bool *worked, hfv_error *error) {
    hfv_error cause;
    hfv_ptt *ptt = hfv_ptt_open(&endpoint->devices.ptt, &cause);
    const bool lower = endpoint->sideband == HFV_SIDEBAND_LOWER;
    if (ptt) hfv_ptt_set_dial(ptt, (hfv_ptt_dial){.emission = {endpoint->dial_hz, lower, !lower}});
    *worked = ptt && key_briefly(ptt, &cause);
    if (!hfv_ptt_close(ptt, error)) return false;
    hfv_say("%s", *worked ? "Unkeyed." : cause.text);
    return true;
}

static bool try_dial(const hfv_ptt_options *options, bool *worked) {
    bool wanted;
    if (!hfv_ask_yes_or_no("Open the rig's port and read its dial?", true, &wanted)) return false;
    if (!wanted) return true;
    hfv_error error;
    /* The PTT's own port is opened as a control port, so that nothing can key. */
    hfv_ptt_options port = *options;
    if (!port.rig)
        port = (hfv_ptt_options){
            .rig = options->spelling, .rig_baud = options->baud, .rig_settings = options->settings};
    *worked = read_dial(&port, &error);
    if (!*worked) hfv_say("%s", error.text);
    return true;
}

static bool try_ptt(const hfv_endpoint_options *endpoint, bool *worked, hfv_error *error) {
    bool wanted;
    hfv_say("A test KEYS THE TRANSMITTER for a second, with no sound. Connect a dummy load, or an "
            "antenna on a frequency that you may use.");
    hfv_forget_typing();
    if (!hfv_ask_yes_or_no("Test the PTT now?", false, &wanted)) return false;
    return !wanted || (test_ptt(endpoint, worked, error) &&
                       (!*worked || hfv_ask_yes_or_no("Did the rig transmit?", true, worked)));
}

bool hfv_setup_trial(hfv_draft *draft, bool *again, hfv_error *error) {
    hfv_talk_settings settings;
    hfv_draft_settings(draft, &settings);
    hfv_ptt_options *options = &settings.endpoint.devices.ptt;
    options->input = NULL;
    hfv_ptt_method method;
    const bool keys = options->spelling &&
                      hfv_ptt_method_parse(options, &method, &(hfv_error){0}) &&
                      hfv_ptt_has_line(&method);
    bool worked = true;
    *again = false;
    if (hfv_rig_is_named(options) && !try_dial(options, &worked)) return false;
    if (keys && worked && !try_ptt(&settings.endpoint, &worked, error)) return false;
    return worked || hfv_ask_yes_or_no("Choose again?", true, again);
}
