/* HTTP, WebSocket and TLS, by libwebsockets on a thread of its own. */
#ifndef HFV_APPS_TALK_WEB_SERVER_SERVER_H
#define HFV_APPS_TALK_WEB_SERVER_SERVER_H

#include "apps/talk/web/server/roster.h"

/* The callbacks come on the server's thread. */
typedef struct {
    const hfv_web_gate *gate; /* Must outlive the server. */
    int listener;             /* The server takes this socket over, even on failure. */
    const char *certificate_path, *key_path; /* If the gate has a certificate. */
    void (*on_tick)(void *user);             /* Twenty times a second. */
    void (*on_microphone)(void *user, int client, const uint8_t *bytes, size_t count);
    char *(*export_log)(void *user); /* As ADIF, to be freed; NULL on failure. */
    void *user;
} hfv_web_server_config;

typedef struct hfv_web_server hfv_web_server;

hfv_web_server *hfv_web_server_start(const hfv_web_server_config *config, hfv_error *error);
hfv_web_roster *hfv_web_server_roster(hfv_web_server *server);
/* What is queued gets a moment to go out. Accepts NULL. */
void hfv_web_server_stop(hfv_web_server *server);

#endif
