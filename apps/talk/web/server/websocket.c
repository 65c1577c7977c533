/* Messages between a WebSocket and the roster. */
#include "apps/talk/web/server/connection.h"

#include "radio/io/utc.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(LWS_PRE <= HFV_WEB_HEADROOM_BYTES, "a parcel must have room for its header");

int hfv_websocket_open(hfv_web_site *site, struct lws *wsi, hfv_web_connection *self) {
    const hfv_web_role role = hfv_http_role(site, wsi);
    self->client = role == HFV_WEB_STRANGER ? 0 : hfv_web_roster_join(site->roster, role);
    return self->client ? 0 : -1;
}

/* It leaves the roster now, since a peer can make the closing last. */
static int dismiss(hfv_web_site *site, struct lws *wsi, hfv_web_connection *self,
                   enum lws_close_status status, const char *why) {
    unsigned char reason[64];
    snprintf((char *)reason, sizeof reason, "%s", why);
    lws_close_reason(wsi, status, reason, strlen(why));
    hfv_web_roster_leave(site->roster, self->client);
    self->client = 0;
    return -1;
}

int hfv_websocket_read(hfv_web_site *site, struct lws *wsi, hfv_web_connection *self,
                       const void *bytes, size_t count) {
    if (!self->client) return -1;
    const double now_s = hfv_steady_seconds();
    if (count > sizeof self->received - self->received_count)
        return dismiss(site, wsi, self, LWS_CLOSE_STATUS_MESSAGE_TOO_LARGE, "too long a message");
    if (!hfv_web_roster_admit(site->roster, self->client, now_s))
        return dismiss(site, wsi, self, LWS_CLOSE_STATUS_POLICY_VIOLATION, "too many messages");
    if (count) memcpy(self->received + self->received_count, bytes, count);
    self->received_count += count;
    if (!lws_is_final_fragment(wsi)) return 0;

    const size_t whole = self->received_count;
    self->received_count = 0;
    if (lws_frame_is_binary(wsi))
        site->config.on_microphone(site->config.user, self->client, (uint8_t *)self->received,
                                   whole);
    else if (!hfv_web_roster_receive(site->roster, self->client, self->received, whole, now_s))
        return dismiss(site, wsi, self, LWS_CLOSE_STATUS_POLICY_VIOLATION, "too many orders");
    return 0;
}

int hfv_websocket_write(hfv_web_site *site, struct lws *wsi, const hfv_web_connection *self) {
    hfv_web_parcel *parcel =
        self->client ? hfv_web_roster_collect(site->roster, self->client) : NULL;
    if (!parcel) return 0;
    const int written = lws_write(wsi, parcel->bytes + HFV_WEB_HEADROOM_BYTES, parcel->count,
                                  parcel->binary ? LWS_WRITE_BINARY : LWS_WRITE_TEXT);
    free(parcel);
    if (hfv_web_roster_has_mail(site->roster, self->client)) lws_callback_on_writable(wsi);
    return written < 0 ? -1 : 0;
}
