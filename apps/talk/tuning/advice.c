#include "apps/talk/tuning/advice.h"

#include <stdio.h>
#include <string.h>

/* Amateurs speak on the lower sideband below 10 MHz, but for the channels of 60 m. */
static const double upper_from_hz = 10e6, sixty_metres_hz[] = {5.25e6, 5.45e6};
/* A 2.4 kHz filter costs digital voice little; a narrower one cuts off whole tones. */
static const double narrowest_digital_hz = 2300, narrowest_plain_hz = 1800;
static const double best_digital_hz = 3000, best_plain_hz = 2700;

hfv_sideband hfv_wanted_sideband(hfv_signal_needs needs, double dial_hz) {
    if (needs.sideband != HFV_SIDEBAND_EITHER) return needs.sideband;
    const bool on_sixty = dial_hz >= sixty_metres_hz[0] && dial_hz <= sixty_metres_hz[1];
    return needs.plain && dial_hz < upper_from_hz && !on_sixty ? HFV_SIDEBAND_LOWER
                                                               : HFV_SIDEBAND_UPPER;
}

hfv_sideband hfv_rig_sideband(const hfv_rig_state *state) {
    const hfv_emission sides = hfv_rig_emission(state);
    return !sides.below   ? HFV_SIDEBAND_UPPER
           : !sides.above ? HFV_SIDEBAND_LOWER
                          : HFV_SIDEBAND_EITHER;
}

static const char *name_of(hfv_sideband sideband) {
    return sideband == HFV_SIDEBAND_LOWER ? "LSB" : "USB";
}

static bool is_narrow(const hfv_rig_state *state, hfv_signal_needs needs) {
    return state->passband_hz < (needs.plain ? narrowest_plain_hz : narrowest_digital_hz);
}

void hfv_rig_advise(const hfv_rig_state *state, hfv_signal_needs needs, char *advice, size_t size) {
    const hfv_sideband sideband = hfv_rig_sideband(state);
    const hfv_sideband wanted = hfv_wanted_sideband(needs, state->dial_hz);
    /* In plain speech, an operator who has switched the rig against custom means it. */
    const bool is_free = needs.plain && needs.sideband == HFV_SIDEBAND_EITHER;
    *advice = '\0';
    if (!*state->mode) return;
    if (sideband == HFV_SIDEBAND_EITHER || (sideband != wanted && !is_free))
        snprintf(advice, size, "the rig is in %s, and the signal needs %s", state->mode,
                 name_of(wanted));
    else if (is_narrow(state, needs))
        snprintf(advice, size, "the rig's %.0f Hz filter is too narrow for the signal",
                 state->passband_hz);
}

hfv_rig_state hfv_rig_remedy(const hfv_rig_state *state, hfv_signal_needs needs, double dial_hz,
                             bool widen) {
    const bool is_ssb = hfv_rig_sideband(state) != HFV_SIDEBAND_EITHER;
    const bool data = strncmp(state->mode, "PKT", 3) == 0 || (needs.data_port && !is_ssb);
    hfv_rig_state remedy = {.dial_hz = NAN, .passband_hz = state->passband_hz};
    snprintf(remedy.mode, sizeof remedy.mode, "%s%s", data ? "PKT" : "",
             name_of(hfv_wanted_sideband(needs, dial_hz)));
    if (!is_ssb || (widen && is_narrow(state, needs)))
        remedy.passband_hz = needs.plain ? best_plain_hz : best_digital_hz;
    return remedy;
}
