#include "apps/talk/dial.h"

#include "apps/talk/tuning/advice.h"
#include "apps/talk/tuning/ports.h"
#include "radio/endpoint.h"
#include "radio/live/clock.h"
#include "radio/sdr/dial.h"

#include <stdlib.h>
#include <string.h>

static const double highest_dial_hz = 100e9;
static const double label_tolerance_hz = 1000;

struct hfv_dial {
    const hfv_talk_settings *settings;
    hfv_wiring *wiring;
    hfv_board *board;
    hfv_rig *rig;         /* NULL without a control port. */
    hfv_port_tuner ports; /* Of use if either of the next two is true. */
    bool tunes_input, tunes_output;
    hfv_signal_needs needs;
    hfv_rig_state seen;   /* The rig, when it could last be read. */
    double rig_wanted_hz; /* While it is changing. */
    hfv_sideband steered; /* The sideband that custom last called for. */
    bool mode_moved;      /* Between plain and digital, and the radio has yet to follow. */
    double missed_s;      /* When the ports last failed to move. */
    hfv_dial_reading reading;
};

static void warn(const hfv_dial *dial, const char *text) {
    hfv_board_tell(dial->board, HFV_EVENT_WARNING, "%s", text);
}

static bool has_ports(const hfv_dial *dial) {
    return dial->tunes_input || dial->tunes_output;
}

static double target_hz(const hfv_dial *dial) {
    if (dial->tunes_input || !dial->rig) return dial->ports.wanted.dial_hz;
    return hfv_rig_is_changing(dial->rig) ? dial->rig_wanted_hz
                                          : hfv_rig_state_of(dial->rig).dial_hz;
}

/* Keying waits while an SDR moves, so that `tune` and `key` may come together. */
static void tell_ptt(const hfv_dial *dial) {
    if (!dial->wiring->ptt) return;
    const hfv_endpoint_options *options = &dial->settings->endpoint;
    const hfv_port_dial at =
        dial->tunes_output
            ? dial->ports.at
            : (hfv_port_dial){options->dial_hz, hfv_wanted_sideband(dial->needs, options->dial_hz)};
    const bool lower = at.sideband == HFV_SIDEBAND_LOWER;
    const bool is_sdr = hfv_endpoint_can(dial->settings->radio_out, HFV_CAN_TRANSMIT);
    hfv_ptt_set_dial(
        dial->wiring->ptt,
        (hfv_ptt_dial){.emission = {at.dial_hz, lower, !lower},
                       .is_sdr = is_sdr,
                       .missed = dial->tunes_output &&
                                 hfv_steady_seconds() - dial->missed_s < HFV_MISSED_CHANGE_S,
                       .retuned = is_sdr && at.dial_hz != options->dial_hz,
                       .moving = dial->tunes_output && hfv_port_tuner_is_moving(&dial->ports)});
}

static void move_ports(hfv_dial *dial, double dial_hz) {
    if (!has_ports(dial) || isnan(dial_hz)) return;
    dial->ports.wanted = (hfv_port_dial){dial_hz, hfv_wanted_sideband(dial->needs, dial_hz)};
    tell_ptt(dial);
}

/* A rig's mode is touched only when the operator has gone to or from plain speech, or taken that to
 * a band with the other custom. */
static hfv_rig_state sideband_change(hfv_dial *dial, double dial_hz) {
    if (isnan(dial_hz)) return HFV_RIG_UNKNOWN;
    const hfv_sideband wanted = hfv_wanted_sideband(dial->needs, dial_hz);
    const bool is_called_for = dial->mode_moved || wanted != dial->steered;
    const hfv_sideband present = hfv_rig_sideband(&dial->seen);
    const bool is_needed = present != wanted || hfv_rig_is_changing(dial->rig);
    dial->steered = wanted;
    if (!is_called_for || !is_needed || !*dial->seen.mode) return HFV_RIG_UNKNOWN;
    return hfv_rig_remedy(&dial->seen, dial->needs, dial_hz, false);
}

static void steer(hfv_dial *dial) {
    if (dial->mode_moved) move_ports(dial, dial->ports.wanted.dial_hz);
    if (dial->rig) {
        const double dial_hz =
            hfv_rig_is_changing(dial->rig) ? dial->rig_wanted_hz : dial->seen.dial_hz;
        const hfv_rig_state change = sideband_change(dial, dial_hz);
        dial->rig_wanted_hz = dial_hz;
        if (*change.mode) hfv_rig_request(dial->rig, change);
    }
    dial->mode_moved = false;
}

/* An SDR that listens beside the rig follows its knob. */
static void follow_rig(hfv_dial *dial) {
    hfv_error error;
    if (!hfv_rig_poll(dial->rig, &error)) warn(dial, error.text);
    const hfv_rig_state state = hfv_rig_state_of(dial->rig);
    if (isnan(state.dial_hz)) return;
    if (!isnan(dial->seen.dial_hz) && state.dial_hz != dial->seen.dial_hz) {
        dial->reading.label_hz = NAN;
        if (!hfv_rig_is_changing(dial->rig)) move_ports(dial, state.dial_hz);
    }
    dial->seen = state;
}

static hfv_dial_reading read_now(const hfv_dial *dial) {
    const hfv_endpoint_options *options = &dial->settings->endpoint;
    hfv_dial_reading now = {.dial_hz = options->dial_hz,
                            .passband_hz = NAN,
                            .label_hz = dial->reading.label_hz,
                            .sideband = options->sideband,
                            .tunable = dial->rig || has_ports(dial)};
    const hfv_rig_state state = dial->rig ? hfv_rig_state_of(dial->rig) : HFV_RIG_UNKNOWN;
    hfv_rig_advise(&state, dial->needs, now.advice, sizeof now.advice);
    if (dial->rig && (hfv_rig_is_changing(dial->rig) || dial->mode_moved))
        memcpy(now.advice, dial->reading.advice, sizeof now.advice);
    if (dial->tunes_input || (dial->tunes_output && !dial->rig)) {
        now.dial_hz = dial->ports.at.dial_hz;
        now.sideband = dial->ports.at.sideband;
        memcpy(now.rig_mode, now.sideband == HFV_SIDEBAND_LOWER ? "LSB" : "USB", sizeof "USB");
    } else if (!isnan(state.dial_hz)) {
        now.dial_hz = state.dial_hz;
        now.passband_hz = state.passband_hz;
        if (hfv_rig_sideband(&state) != HFV_SIDEBAND_EITHER)
            now.sideband = hfv_rig_sideband(&state);
        memcpy(now.rig_mode, state.mode, sizeof now.rig_mode);
    } else if (dial->rig) {
        now.dial_hz = now.label_hz;
    }
    if (now.sideband == HFV_SIDEBAND_EITHER && isfinite(now.dial_hz))
        now.sideband = hfv_wanted_sideband(dial->needs, now.dial_hz);
    return now;
}

static bool differ(double one, double other) {
    return one != other && !(isnan(one) && isnan(other));
}

static void publish(hfv_dial *dial, bool even_unchanged) {
    const hfv_dial_reading before = dial->reading, *now = &dial->reading;
    dial->reading = read_now(dial);
    if (even_unchanged || differ(now->dial_hz, before.dial_hz) ||
        differ(now->passband_hz, before.passband_hz) || strcmp(now->rig_mode, before.rig_mode) != 0)
        hfv_board_post(dial->board, &(hfv_talk_event){.kind = HFV_EVENT_RIG, .dial = *now});
    if (*now->advice && strcmp(now->advice, before.advice) != 0)
        hfv_board_tell(dial->board, HFV_EVENT_WARNING, "%s: S, or the line 'set rig', sets it",
                       now->advice);
}

void hfv_dial_attend(hfv_dial *dial, const hfv_talk_status *status) {
    const bool plain = status->knobs.mode == HFV_MODE_SSB;
    dial->mode_moved ^= plain != dial->needs.plain;
    dial->needs.plain = plain;
    if (dial->rig) follow_rig(dial);
    if (status->sender.activity == HFV_SENDER_IDLE && !status->sender.on_air &&
        !status->orders_waiting)
        steer(dial);
    hfv_error error;
    if (has_ports(dial) && !hfv_port_tuner_run(&dial->ports, &error)) {
        warn(dial, error.text);
        dial->missed_s = hfv_steady_seconds();
    }
    tell_ptt(dial);
    publish(dial, false);
}

void hfv_dial_rewire(hfv_dial *dial) {
    if (has_ports(dial)) hfv_port_tuner_restart(&dial->ports);
    tell_ptt(dial);
}

hfv_dial_reading hfv_dial_read(const hfv_dial *dial) {
    return dial->reading;
}

static bool can_tune(const hfv_dial *dial, double dial_hz, hfv_error *refusal) {
    if (!dial->rig && !has_ports(dial))
        return hfv_fail_usage(refusal,
                              "this radio cannot be tuned from here: that needs an SDR, or the "
                              "rig's control port as --rig");
    if (isnan(dial_hz)) return hfv_fail(refusal, "the dial is not known, so it cannot be stepped");
    return hfv_dial_check("tune", dial_hz, refusal) &&
           (dial_hz <= highest_dial_hz ||
            hfv_fail_usage(refusal, "tune: no radio reaches %g Hz", dial_hz));
}

static hfv_rig_state aim(hfv_dial *dial, double dial_hz) {
    move_ports(dial, dial_hz);
    dial->reading.label_hz = NAN;
    hfv_rig_state wanted = dial->rig ? sideband_change(dial, dial_hz) : HFV_RIG_UNKNOWN;
    wanted.dial_hz = dial->rig_wanted_hz = dial_hz;
    return wanted;
}

static bool set_rig(hfv_dial *dial, hfv_error *refusal) {
    if (!dial->rig)
        return hfv_fail(refusal, "there is no rig to set: name its control port with --rig");
    if (!hfv_rig_is_changing(dial->rig)) dial->rig_wanted_hz = dial->seen.dial_hz;
    hfv_rig_request(dial->rig, hfv_rig_remedy(&dial->seen, dial->needs, dial->rig_wanted_hz, true));
    return true;
}

bool hfv_dial_order(hfv_dial *dial, const hfv_order *order, hfv_error *refusal) {
    if (order->kind == HFV_ORDER_SET_RIG) return set_rig(dial, refusal);
    const double dial_hz = order->hz + (order->kind == HFV_ORDER_TUNE_BY ? target_hz(dial) : 0);
    if (!can_tune(dial, dial_hz, refusal)) return false;
    const hfv_rig_state wanted = aim(dial, round(dial_hz));
    if (dial->rig) hfv_rig_request(dial->rig, wanted);
    return true;
}

bool hfv_dial_allows_keying(const hfv_dial *dial, hfv_error *refusal) {
    const hfv_dial_reading *now = &dial->reading;
    return !dial->mode_moved || !now->tunable ||
           now->sideband == hfv_wanted_sideband(dial->needs, now->dial_hz) ||
           hfv_fail(
               refusal,
               "the new mode takes the other sideband: key again once the radio is off the air");
}

static bool start(hfv_dial *dial, hfv_error *error) {
    const hfv_talk_settings *settings = dial->settings;
    const bool moves = !isnan(settings->tune_hz);
    if (settings->endpoint.devices.ptt.bands.count && dial->wiring->ptt && !dial->rig &&
        !dial->tunes_output && isnan(settings->endpoint.dial_hz))
        return hfv_fail_usage(error, "--tx-bands needs the dial: give --rig, or else --freq");
    if (dial->rig) {
        hfv_error trouble;
        if (!hfv_rig_set(dial->rig, HFV_RIG_UNKNOWN, &trouble)) warn(dial, trouble.text);
        dial->seen = hfv_rig_state_of(dial->rig);
    }
    if (moves && !can_tune(dial, settings->tune_hz, error)) return false;
    if (moves) {
        const hfv_rig_state wanted = aim(dial, round(settings->tune_hz));
        if (dial->rig && !hfv_rig_set(dial->rig, wanted, error)) return false;
        if (dial->rig) dial->seen = hfv_rig_state_of(dial->rig);
    } else if (dial->rig && !dial->tunes_input) {
        dial->reading.label_hz = settings->endpoint.dial_hz;
    }
    if (fabs(dial->reading.label_hz - dial->seen.dial_hz) > label_tolerance_hz)
        hfv_board_tell(
            dial->board, HFV_EVENT_WARNING,
            "the rig is on %.10g kHz: --freq only labels what is heard, and --tune moves it",
            dial->seen.dial_hz / 1e3);
    return true;
}

hfv_dial *hfv_dial_open(const hfv_talk_settings *settings, hfv_wiring *wiring, hfv_board *board,
                        hfv_error *error) {
    hfv_dial *dial = malloc(sizeof *dial);
    if (!dial) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    const hfv_endpoint_options *options = &settings->endpoint;
    const hfv_signal_needs digital = {false, options->sideband, options->devices.ptt.data_port};
    const hfv_port_dial opened = {isnan(options->dial_hz) ? wiring->radio_in->center_hz
                                                          : options->dial_hz,
                                  hfv_wanted_sideband(digital, NAN)};
    *dial = (hfv_dial){.settings = settings,
                       .wiring = wiring,
                       .board = board,
                       .rig = wiring->rig,
                       .ports = {.wiring = wiring, .at = opened, .wanted = opened},
                       .tunes_input = wiring->radio_in->tunable,
                       .tunes_output = wiring->radio_out && wiring->radio_out->tunable,
                       .needs = digital,
                       .seen = HFV_RIG_UNKNOWN,
                       .steered = opened.sideband,
                       .mode_moved = settings->mode == HFV_MODE_SSB,
                       .missed_s = -INFINITY,
                       .reading.label_hz = NAN};
    dial->needs.plain = dial->mode_moved;
    if (!start(dial, error)) {
        hfv_dial_close(dial);
        return NULL;
    }
    steer(dial);
    tell_ptt(dial);
    dial->reading = read_now(dial);
    *dial->reading.advice = '\0'; /* So that it is warned of. */
    publish(dial, dial->rig || hfv_endpoint_can(settings->radio_in, HFV_CAN_TUNE));
    return dial;
}

void hfv_dial_close(hfv_dial *dial) {
    free(dial);
}
