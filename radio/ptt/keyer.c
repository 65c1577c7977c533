#include "radio/ptt/keyer.h"

#include <math.h>

/* Without a guard, as under VOX, a program that was stopped would go back on the air by itself. */
static const double longest_stop_s = 1;

void hfv_keyer_key(hfv_keyer *keyer, double now_s) {
    keyer->released = false;
    keyer->port->expecting = true;
    if (keyer->stage == HFV_KEYER_TRAILING) keyer->stage = HFV_KEYER_SENDING;
    if (keyer->stage != HFV_KEYER_IDLE) return;
    keyer->stage = HFV_KEYER_KEYING;
    keyer->keyed_s = now_s;
    keyer->polled_s = INFINITY; /* `now_s` may date from before the preamble was made. */
    hfv_ptt_request(keyer->ptt, true);
}

void hfv_keyer_release(hfv_keyer *keyer) {
    keyer->released = true;
    keyer->port->expecting = false;
}

void hfv_keyer_drop(hfv_keyer *keyer) {
    hfv_keyer_release(keyer);
    keyer->port->open = false;
    hfv_ptt_request(keyer->ptt, false);
    hfv_ring_discard(&keyer->port->ring);
    keyer->stage = HFV_KEYER_IDLE;
}

static void advance(hfv_keyer *keyer, const hfv_ptt_options *times, double now_s) {
    hfv_port *port = keyer->port;
    if (keyer->stage == HFV_KEYER_KEYING && hfv_ptt_state_of(keyer->ptt) == HFV_PTT_ON) {
        keyer->stage = HFV_KEYER_LEADING;
        keyer->lead_ends_s = now_s + times->lead_s;
    }
    if (keyer->stage == HFV_KEYER_LEADING && now_s >= keyer->lead_ends_s) {
        keyer->stage = HFV_KEYER_SENDING;
        port->open = true;
    }
    if (keyer->stage == HFV_KEYER_SENDING && keyer->released && hfv_ring_level(&port->ring) == 0) {
        keyer->stage = HFV_KEYER_TRAILING;
        /* By the device's own count, so that a device that stalls is waited for. */
        keyer->trail_ends =
            port->moved + (uint64_t)((port->latency_s + times->tail_s) * port->rate_hz);
    }
    if (keyer->stage == HFV_KEYER_TRAILING && port->moved >= keyer->trail_ends)
        hfv_keyer_drop(keyer);
}

hfv_keyer_news hfv_keyer_poll(hfv_keyer *keyer, double now_s, hfv_error *error) {
    const hfv_ptt_options *times = &hfv_ptt_method_of(keyer->ptt)->options;
    const bool was_stopped =
        keyer->stage != HFV_KEYER_IDLE && now_s - keyer->polled_s > longest_stop_s;
    keyer->polled_s = now_s;
    if (was_stopped) hfv_fail(error, "PTT was dropped because the program was stopped");
    if (!hfv_ptt_poll(keyer->ptt, error) || was_stopped) {
        hfv_keyer_drop(keyer);
        return error->usage ? HFV_KEYER_REFUSED : HFV_KEYER_FAULT;
    }
    advance(keyer, times, now_s);
    if (keyer->stage == HFV_KEYER_IDLE || now_s - keyer->keyed_s < times->limit_s)
        return HFV_KEYER_FINE;
    hfv_keyer_drop(keyer);
    hfv_fail(error, "the transmission was cut off at the time limit of %g s (--tx-limit)",
             times->limit_s);
    return HFV_KEYER_LIMIT;
}
