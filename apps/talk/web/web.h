/* What the parts of the browser's view share. For the main thread, except where it says so. */
#ifndef HFV_APPS_TALK_WEB_WEB_H
#define HFV_APPS_TALK_WEB_WEB_H

#include "apps/talk/desk.h"
#include "apps/talk/web/door.h"
#include "apps/talk/web/headset.h"
#include "apps/talk/web/lease.h"
#include "apps/talk/web/server/server.h"
#include "apps/talk/web/spectrum.h"

/* A loopback has a dial on the page, so that tuning can be tried. */
#define HFV_WEB_LOOPBACK_DIAL_HZ 14236e3

typedef struct {
    hfv_view view;
    hfv_desk *desk;
    hfv_client client; /* To the desk all browsers are one, and the lease says which. */
    hfv_web_door door;
    hfv_web_server *server;
    hfv_web_roster *roster;
    hfv_web_headset *headset;
    hfv_web_spectrum *spectrum;

    hfv_lease lease;
    _Atomic double watchdog_s; /* When the server's thread is to drop the PTT; or infinity. */
    bool parrot;               /* A loopback gives speech back only once the key is let go. */
    double state_due_s;
    unsigned first_kept; /* As the browsers were last told. */
    /* For browsers that come later, until the station has shown that it works again. */
    char fault[HFV_EVENT_TEXT_BYTES];
    char stuck_fault[HFV_EVENT_TEXT_BYTES]; /* Until the rig confirms that it has unkeyed. */
    bool was_stuck;                         /* At any time since the start. */

    const char *notices[6];
    hfv_web_url urls[2];
    char fingerprint[2][80];

    pthread_mutex_t log_lock;
    hfv_logbook log; /* A copy of the desk's, for the server's thread to export. */
} hfv_web;

/* The loopback's input; NULL with a real radio. */
static inline hfv_port *hfv_web_loopback(const hfv_web *web) {
    return hfv_talk_is_loopback(web->desk->settings) ? web->desk->wiring.radio_in : NULL;
}

/* orders.c */
void hfv_web_obey(hfv_web *web, int client, const hfv_web_order *order);
/* Ends the lease with its transmission, and the transmission with its lease. */
void hfv_web_mind_lease(hfv_web *web);

/* state.c: the messages that page/protocol.js describes. */
cJSON *hfv_web_add_element(cJSON *array); /* An empty object; NULL without memory. */
void hfv_web_send_hello(const hfv_web *web, int client, hfv_web_role role);
void hfv_web_send_state(hfv_web *web);
void hfv_web_send_log(const hfv_web *web, int whom);

/* preferences.c */
void hfv_web_list_cards(hfv_web_settings *settings);
void hfv_web_send_settings(const hfv_web *web, int client);
bool hfv_web_save(hfv_web *web, int client, const hfv_web_order *order, hfv_error *refusal);

#endif
