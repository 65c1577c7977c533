/* What the parts of the server share. For its thread only. */
#ifndef HFV_APPS_TALK_WEB_SERVER_CONNECTION_H
#define HFV_APPS_TALK_WEB_SERVER_CONNECTION_H

#include "apps/talk/web/server/server.h"

#include <libwebsockets.h>

typedef struct {
    hfv_web_server_config config;
    hfv_web_roster *roster;
    double exported_s; /* When the log was last asked for. */
} hfv_web_site;

/* libwebsockets keeps one for each connection, zeroed at first. */
typedef struct {
    const unsigned char *unsent; /* Of a response. */
    size_t unsent_count;
    char *made; /* The response, if it was made for this request. */

    int client; /* 0 unless it is a WebSocket. */
    size_t received_count;
    char received[HFV_WEB_MESSAGE_BYTES];
} hfv_web_connection;

/* Those that give an int give what libwebsockets' callback is to return. */

int hfv_http_answer(hfv_web_site *site, struct lws *wsi, hfv_web_connection *self,
                    const char *path);
int hfv_http_vet_upgrade(hfv_web_site *site, struct lws *wsi, const char *protocol);
int hfv_http_write(struct lws *wsi, hfv_web_connection *self);
void hfv_http_forget(hfv_web_connection *self);
hfv_web_role hfv_http_role(const hfv_web_site *site, struct lws *wsi);

int hfv_websocket_open(hfv_web_site *site, struct lws *wsi, hfv_web_connection *self);
int hfv_websocket_read(hfv_web_site *site, struct lws *wsi, hfv_web_connection *self,
                       const void *bytes, size_t count);
int hfv_websocket_write(hfv_web_site *site, struct lws *wsi, const hfv_web_connection *self);

#endif
