#include "apps/talk/web/view.h"

#include "apps/talk/web/server/certificate.h"
#include "apps/talk/web/web.h"
#include "radio/io/utc.h"

#include <stdlib.h>
#include <string.h>

/* These four are called on other threads. */

/* A desk that hangs, on a disk for one, sends no beats and cannot end the lease either. */
static void on_tick(void *user) {
    hfv_web *web = user;
    double due_s = web->watchdog_s;
    if (hfv_steady_seconds() >= due_s &&
        atomic_compare_exchange_strong(&web->watchdog_s, &due_s, INFINITY))
        hfv_board_order(web->desk->board, (hfv_order){.kind = HFV_ORDER_DROP});
}

static void on_microphone(void *user, int client, const uint8_t *bytes, size_t count) {
    hfv_web_headset_speak(((hfv_web *)user)->headset, client, bytes, count);
}

static void on_packet(void *roster, const uint8_t *bytes, size_t count) {
    hfv_web_roster_send_binary(roster, HFV_WEB_TO_EARS, HFV_WEB_SPEECH, bytes, count);
}

static char *export_log(void *user) {
    hfv_web *web = user;
    pthread_mutex_lock(&web->log_lock);
    const hfv_logbook log = web->log;
    pthread_mutex_unlock(&web->log_lock);
    hfv_error error;
    char *text = hfv_logbook_adif(&log, &error);
    if (!text) hfv_board_tell(web->desk->board, HFV_EVENT_WARNING, "%s", error.text);
    return text;
}

static void describe(hfv_view *view, cJSON *ready, bool for_log) {
    const hfv_web_door *door = &((hfv_web *)view)->door;
    hfv_json_add_text(ready, "web",
                      hfv_web_door_url(door, for_log ? HFV_WEB_STRANGER : HFV_WEB_OPERATOR).text);
    hfv_json_add_text(ready, "web_listen",
                      for_log ? NULL : hfv_web_door_url(door, HFV_WEB_LISTENER).text);
}

static void follow_log(hfv_web *web) {
    const hfv_desk *desk = web->desk;
    const unsigned first_kept = desk->status.listener.first_kept;
    if (web->log.count == desk->logbook.count && web->first_kept == first_kept) return;
    pthread_mutex_lock(&web->log_lock);
    web->log = desk->logbook;
    pthread_mutex_unlock(&web->log_lock);
    web->first_kept = first_kept;
    hfv_web_send_log(web, HFV_WEB_TO_ALL);
}

static void greet_newcomers(hfv_web *web) {
    hfv_web_role role;
    for (int i = 0, client; i < HFV_WEB_MOST_CLIENTS; i++) {
        if (!(client = hfv_web_roster_take_newcomer(web->roster, &role))) return;
        hfv_web_send_hello(web, client, role);
        if (role == HFV_WEB_OPERATOR) hfv_web_send_settings(web, client);
        hfv_web_send_log(web, client);
        if (*web->fault) hfv_web_roster_tell(web->roster, client, "fault", web->fault);
        if (*web->stuck_fault) hfv_web_roster_tell(web->roster, client, "fault", web->stuck_fault);
    }
}

static void serve(hfv_view *view, const struct pollfd *watched) {
    (void)watched;
    hfv_web *web = (hfv_web *)view;
    web->was_stuck |= web->desk->status.sender.stuck;
    greet_newcomers(web);
    hfv_web_order order;
    for (int i = 0, client; i < HFV_WEB_ORDERS_A_SECOND; i++) {
        if (!(client = hfv_web_roster_take_order(web->roster, &order))) break;
        hfv_web_obey(web, client, &order);
    }
    hfv_web_mind_lease(web);
    hfv_web_headset_take_up(web->headset, web->desk->wiring.microphone, web->desk->wiring.speaker);
    follow_log(web);
    const double now_s = hfv_steady_seconds();
    if (now_s < web->state_due_s) return;
    web->state_due_s = fmax(web->state_due_s + HFV_BEAT_INTERVAL_S, now_s);
    if (hfv_web_roster_count(web->roster, HFV_WEB_TO_ALL)) hfv_web_send_state(web);
}

/* No lesser fault takes the place of a transmitter, a rig or an SDR, that may still be on. */
static void keep_fault(hfv_web *web, const char text[HFV_EVENT_TEXT_BYTES]) {
    const bool is_stuck = strstr(text, "THE RIG MAY STILL BE TRANSMITTING") != NULL;
    web->was_stuck |= is_stuck;
    if (is_stuck)
        memcpy(web->stuck_fault, text, sizeof web->stuck_fault);
    else if (!strstr(web->fault, "MAY STILL BE TRANSMITTING"))
        memcpy(web->fault, text, sizeof web->fault);
}

/* The state carries that, and the page has a button for it. */
static bool is_advice(const hfv_web *web, const char *warning) {
    const char *advice = web->desk->reading.advice;
    return *advice && strncmp(warning, advice, strlen(advice)) == 0;
}

static void on_event(hfv_view *view, const hfv_talk_event *event) {
    hfv_web *web = (hfv_web *)view;
    switch (event->kind) {
    case HFV_EVENT_KEYED:
    case HFV_EVENT_RECONNECTED: *web->fault = '\0'; break;
    case HFV_EVENT_UNKEYED: *web->stuck_fault = '\0'; break;
    case HFV_EVENT_FAULT:
        keep_fault(web, event->text);
        hfv_web_roster_tell(web->roster, HFV_WEB_TO_ALL, "fault", event->text);
        break;
    case HFV_EVENT_LIMIT:
        hfv_web_roster_tell(web->roster, HFV_WEB_TO_ALL, "limit", event->text);
        break;
    case HFV_EVENT_WARNING:
        if (!is_advice(web, event->text))
            hfv_web_roster_tell(web->roster, HFV_WEB_TO_OPERATORS, "warning", event->text);
        break;
    default: break;
    }
}

static void on_row(void *user, const uint8_t row[HFV_WEB_SPECTRUM_BINS]) {
    hfv_web_roster_send_binary(((hfv_web *)user)->roster, HFV_WEB_TO_ALL, HFV_WEB_SPECTRUM, row,
                               HFV_WEB_SPECTRUM_BINS);
}

static void on_band(void *user, const float *samples, size_t count) {
    hfv_web *web = user;
    if (hfv_web_roster_count(web->roster, HFV_WEB_TO_ALL))
        hfv_web_spectrum_push(web->spectrum, samples, count);
}

static void on_speaker(void *user, const float *samples, size_t count) {
    hfv_web_headset_overhear(((hfv_web *)user)->headset, samples, count);
}

static void close_web(hfv_view *view) {
    hfv_web *web = (hfv_web *)view;
    if (web->headset) hfv_web_headset_connect(web->headset, NULL, NULL);
    hfv_web_server_stop(web->server);
    hfv_web_headset_destroy(web->headset);
    hfv_web_spectrum_destroy(web->spectrum);
    hfv_web_door_free(&web->door);
    pthread_mutex_destroy(&web->log_lock);
    free(web);
}

static bool start_server(hfv_web *web, hfv_error *error) {
    const hfv_web_server_config config = {
        .gate = &web->door.gate,
        .listener = hfv_web_address_listen(&web->door.gate.address, error),
        .certificate_path = web->door.certificate_path,
        .key_path = web->door.key_path,
        .on_tick = on_tick,
        .on_microphone = on_microphone,
        .export_log = export_log,
        .user = web};
    if (config.listener < 0 || !(web->server = hfv_web_server_start(&config, error))) return false;
    web->roster = hfv_web_server_roster(web->server);
    hfv_web_headset_connect(web->headset, on_packet, web->roster);
    return true;
}

static void write_notices(hfv_web *web) {
    const hfv_web_door *door = &web->door;
    const char **line = web->notices;
    if (!web->desk->settings->web.is_demo) {
        web->urls[0] = hfv_web_door_url(door, HFV_WEB_OPERATOR);
        web->urls[1] = hfv_web_door_url(door, HFV_WEB_LISTENER);
        *line++ = "For a browser: the first address operates, and the second listens.";
        *line++ = web->urls[0].text;
        *line++ = web->urls[1].text;
    }
    if (*door->own_certificate.text) {
        enum { HALF = HFV_FINGERPRINT_BYTES / 2 }; /* The whole would not fit the screen. */
        char whole[HFV_FINGERPRINT_BYTES];
        hfv_certificate_fingerprint(door->gate.certificate, whole);
        for (int i = 0; i < 2; i++) {
            snprintf(web->fingerprint[i], sizeof web->fingerprint[i], "%19s %.*s",
                     i ? "" : "Certificate SHA-256", HALF - 1, whole + i * HALF);
            *line++ = web->fingerprint[i];
        }
    }
    web->view.notices = web->notices;
}

bool hfv_web_is_wanted(const hfv_talk_settings *settings) {
    return settings->web.address != NULL;
}

hfv_view *hfv_web_open(hfv_desk *desk, hfv_error *error) {
    static const hfv_view_ops ops = {.describe = describe,
                                     .serve = serve,
                                     .on_event = on_event,
                                     .on_band = on_band,
                                     .on_speaker = on_speaker,
                                     .close = close_web};
    hfv_web_settings *settings = &desk->settings->web;
    hfv_web *web = malloc(sizeof *web);
    if (!web) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *web = (hfv_web){.view = {.ops = &ops, .remote = true},
                     .desk = desk,
                     .client.name = "a browser",
                     .spectrum = hfv_web_spectrum_create(desk->band.rate_hz, on_row, web),
                     .watchdog_s = INFINITY,
                     .parrot = hfv_is_web_endpoint(desk->settings->microphone),
                     .log_lock = PTHREAD_MUTEX_INITIALIZER,
                     .log = desk->logbook};
    if (!settings->is_demo) hfv_web_list_cards(settings);
    if ((web->spectrum || hfv_fail(error, "out of memory")) &&
        hfv_web_door_prepare(&web->door, settings, error) &&
        (web->headset = hfv_web_headset_create(error)) && start_server(web, error)) {
        write_notices(web);
        return &web->view;
    }
    close_web(&web->view);
    return NULL;
}
