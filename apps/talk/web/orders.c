/* Turns the browsers' orders into the desk's, and holds a transmission to its lease. */
#include "apps/talk/loopback.h"
#include "apps/talk/web/web.h"
#include "radio/io/utc.h"

static const double watchdog_grace_s = 0.1;  /* The desk's thread is given the first chance. */
static const double loopback_reach_hz = 900; /* Further, and the signal would fold over. */

static bool pass_on(hfv_web *web, hfv_order order, hfv_error *refusal) {
    return hfv_desk_order(web->desk, &web->client, order, refusal);
}

static void tell_released(hfv_web *web, int client, const char *beat) {
    cJSON *event = hfv_json_event("released");
    hfv_json_add_text(event, "beat", beat);
    hfv_web_roster_send(web->roster, client, event);
}

static void drop_because(hfv_web *web, const char *cause) {
    hfv_error unheard;
    pass_on(web, (hfv_order){.kind = HFV_ORDER_DROP}, &unheard);
    hfv_board_tell(web->desk->board, HFV_EVENT_WARNING, "PTT was dropped because the browser %s",
                   cause);
}

/* A browser that has let go must stay awake too, as the end of its transmission may be long. */
static bool lease_ends(hfv_web *web) {
    const hfv_desk *desk = web->desk;
    if (desk->owner != &web->client) return true;
    if (hfv_lease_has_lapsed(&web->lease, hfv_steady_seconds()))
        drop_because(web, "stopped answering");
    else if (desk->grip != HFV_GRIP_LET_GO && !hfv_web_roster_count(web->roster, web->lease.holder))
        drop_because(web, "has gone");
    else
        return false;
    return true;
}

void hfv_web_mind_lease(hfv_web *web) {
    hfv_lease *lease = &web->lease;
    if (lease->holder && lease_ends(web)) {
        tell_released(web, lease->holder, lease->taken_with);
        lease->holder = 0;
    }
    web->watchdog_s = lease->holder ? lease->until_s + watchdog_grace_s : INFINITY;
    hfv_web_headset_give_floor(web->headset, lease->holder);
    hfv_port *loopback = hfv_web_loopback(web);
    /* The start can come back while the end, which lags by the preamble, is still being sent. */
    if (loopback && web->desk->grip != HFV_GRIP_KEY) hfv_loopback_hold(loopback, false);
}

static bool key(hfv_web *web, int client, const char *beat, hfv_order order, hfv_error *refusal) {
    hfv_web_mind_lease(web);
    hfv_lease lease = web->lease;
    if (lease.holder && lease.holder != client)
        hfv_fail(refusal, "another browser has the transmitter");
    else if (!hfv_lease_take(&lease, client, beat, hfv_steady_seconds()))
        hfv_fail(refusal, "the order to transmit came too late to be safe");
    else if (pass_on(web, order, refusal)) {
        web->lease = lease;
        hfv_port *loopback = hfv_web_loopback(web);
        if (loopback && web->parrot && order.kind == HFV_ORDER_KEY)
            hfv_loopback_hold(loopback, true);
        hfv_web_mind_lease(web);
        return true;
    }
    /* The page stops echoing at this, so an earlier transmission of its own lapses too. */
    tell_released(web, client, beat);
    return false;
}

static bool unkey(hfv_web *web, int client, hfv_error *refusal) {
    if (web->lease.holder == client)
        return pass_on(web, (hfv_order){.kind = HFV_ORDER_UNKEY}, refusal);
    return web->desk->grip == HFV_GRIP_LET_GO ||
           hfv_fail(refusal, "someone else has the transmitter; only drop ends its transmission");
}

/* A page learns late that its key was refused or taken over, so only the station can tell whose the
 * transmission is. */
static bool drop(hfv_web *web, int client, bool only_own, hfv_error *refusal) {
    const bool is_own = web->lease.holder == client && web->desk->owner == &web->client;
    return (only_own && !is_own) || pass_on(web, (hfv_order){.kind = HFV_ORDER_DROP}, refusal);
}

static bool tune(hfv_web *web, hfv_order order, hfv_error *refusal) {
    hfv_port *loopback = hfv_web_loopback(web);
    if (!loopback) return pass_on(web, order, refusal);
    hfv_loopback_path path = hfv_loopback_path_of(loopback);
    path.offset_hz = order.kind == HFV_ORDER_TUNE ? HFV_WEB_LOOPBACK_DIAL_HZ - order.hz : 0;
    if (fabs(path.offset_hz) > loopback_reach_hz)
        return hfv_fail(refusal, "the simulated radio tunes only %g Hz either way from %g kHz",
                        loopback_reach_hz, HFV_WEB_LOOPBACK_DIAL_HZ / 1e3);
    hfv_loopback_steer(loopback, path);
    return true;
}

static bool steer(hfv_web *web, const hfv_web_order *order, hfv_error *refusal) {
    hfv_port *loopback = hfv_web_loopback(web);
    if (!loopback) return hfv_fail(refusal, "only a simulated path can be changed");
    hfv_loopback_path path = hfv_loopback_path_of(loopback);
    path.snr_db = order->snr_db;
    path.spread_hz = order->spread_hz;
    hfv_loopback_steer(loopback, path);
    web->parrot = order->parrot;
    return true;
}

static bool log_contact(hfv_web *web, int client, const char *text, hfv_error *refusal) {
    if (!pass_on(web, (hfv_order){.kind = HFV_ORDER_LOG, .text = text}, refusal)) return false;
    hfv_web_roster_tell(web->roster, client, "logged", text);
    return true;
}

static bool obey(hfv_web *web, int client, const hfv_web_order *order, hfv_error *refusal) {
    const unsigned number = isnan(order->number) ? 0 : (unsigned)order->number;
    hfv_order wanted = {.number = number, .on = order->on, .repeat = order->repeat};
    switch (order->verb) {
    case HFV_WEB_KEY:
    case HFV_WEB_TEST:
    case HFV_WEB_PLAY:
        wanted.kind = order->verb == HFV_WEB_KEY    ? HFV_ORDER_KEY
                      : order->verb == HFV_WEB_TEST ? HFV_ORDER_TEST
                                                    : HFV_ORDER_PLAY;
        return key(web, client, order->beat, wanted, refusal);
    case HFV_WEB_HOLD:
        hfv_lease_renew(&web->lease, client, order->beat, hfv_steady_seconds());
        return true;
    case HFV_WEB_UNKEY: return unkey(web, client, refusal);
    case HFV_WEB_DROP: return drop(web, client, order->own, refusal);
    case HFV_WEB_TUNE:
        return tune(web, (hfv_order){.kind = HFV_ORDER_TUNE, .hz = order->dial_hz}, refusal);
    case HFV_WEB_NET: return tune(web, (hfv_order){.kind = HFV_ORDER_TUNE_HEARD}, refusal);
    case HFV_WEB_PATH: return steer(web, order, refusal);
    case HFV_WEB_LOG: return log_contact(web, client, order->call, refusal);
    case HFV_WEB_SAVE: return hfv_web_save(web, client, order, refusal);
    case HFV_WEB_SOUND: return true; /* The roster has seen to it. */
    case HFV_WEB_RIG: wanted.kind = HFV_ORDER_SET_RIG; break;
    case HFV_WEB_REPLAY: wanted.kind = HFV_ORDER_REPLAY; break;
    case HFV_WEB_BAND: wanted.kind = HFV_ORDER_MONITOR; break;
    case HFV_WEB_MODE:
        wanted = (hfv_order){.kind = HFV_ORDER_MODE, .mode = hfv_talk_mode_named(order->mode)};
        break;
    }
    return pass_on(web, wanted, refusal);
}

void hfv_web_obey(hfv_web *web, int client, const hfv_web_order *order) {
    hfv_error refusal;
    if (!obey(web, client, order, &refusal))
        hfv_web_roster_tell(web->roster, client, "refused", refusal.text);
}
