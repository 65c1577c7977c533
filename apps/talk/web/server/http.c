/* The page's files, the log, and the door to the WebSocket. */
#include "apps/talk/web/server/connection.h"

#include "dsp/maths.h"
#include "radio/io/path.h"
#include "radio/io/utc.h"

#include <stdlib.h>
#include <string.h>

enum { HEADER_BYTES = 320, PIECE_BYTES = 4096, WRITE_PATIENCE_S = 10, TOO_MANY_REQUESTS = 429 };
static const double export_interval_s = 1;

typedef struct {
    const char *path;
    const unsigned char *bytes;
    size_t count;
} page_file;

/* The build makes `page_files` from apps/talk/web/page/. */
#include "web_page.inc"

static const char *const guards[][2] = {
    {"content-security-policy:",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
     "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
     "require-trusted-types-for 'script'"},
    {"x-frame-options:", "DENY"},
    {"referrer-policy:", "no-referrer"},
    {"x-content-type-options:", "nosniff"},
    {"cross-origin-opener-policy:", "same-origin"},
    {"cross-origin-resource-policy:", "same-origin"},
    {"permissions-policy:", "microphone=(self)"},
    {"cache-control:", "no-store"}};

static const char plain_text[] = "text/plain; charset=utf-8";

static const char *type_of(const char *path) {
    if (hfv_path_ends_with(path, ".js")) return "text/javascript; charset=utf-8";
    if (hfv_path_ends_with(path, ".css")) return "text/css; charset=utf-8";
    return hfv_path_ends_with(path, ".svg") ? "image/svg+xml" : "text/html; charset=utf-8";
}

static bool write_head(struct lws *wsi, unsigned status, const char *type, size_t count) {
    unsigned char buffer[LWS_PRE + 1024], *start = buffer + LWS_PRE, *at = start;
    unsigned char *end = buffer + sizeof buffer;
    if (lws_add_http_common_headers(wsi, status, type, count, &at, end)) return false;
    if (status != HTTP_STATUS_OK &&
        lws_add_http_header_by_token(wsi, WSI_TOKEN_CONNECTION, (const unsigned char *)"close",
                                     (int)strlen("close"), &at, end))
        return false;
    for (size_t i = 0; i < HFV_COUNT(guards); i++)
        if (lws_add_http_header_by_name(wsi, (const unsigned char *)guards[i][0],
                                        (const unsigned char *)guards[i][1],
                                        (int)strlen(guards[i][1]), &at, end))
            return false;
    return lws_finalize_write_http_header(wsi, start, &at, end) == 0;
}

static bool write_piece(struct lws *wsi, const void *bytes, size_t count, bool last) {
    unsigned char buffer[LWS_PRE + PIECE_BYTES];
    memcpy(buffer + LWS_PRE, bytes, count);
    return lws_write(wsi, buffer + LWS_PRE, count, last ? LWS_WRITE_HTTP_FINAL : LWS_WRITE_HTTP) >=
           0;
}

static bool is_head(struct lws *wsi) {
    return lws_hdr_total_length(wsi, WSI_TOKEN_HEAD_URI) > 0;
}

static int refuse(struct lws *wsi, unsigned status, const char *why) {
    if (write_head(wsi, status, plain_text, strlen(why))) write_piece(wsi, why, strlen(why), true);
    return -1;
}

static int begin(struct lws *wsi, hfv_web_connection *self, const char *type, const void *bytes,
                 size_t count) {
    if (!write_head(wsi, HTTP_STATUS_OK, type, count)) return -1;
    self->unsent = bytes;
    self->unsent_count = is_head(wsi) ? 0 : count;
    return hfv_http_write(wsi, self);
}

int hfv_http_write(struct lws *wsi, hfv_web_connection *self) {
    if (!self->unsent) return 0;
    const size_t count = hfv_min_size(self->unsent_count, PIECE_BYTES);
    if (count && !write_piece(wsi, self->unsent, count, count == self->unsent_count)) return -1;
    self->unsent += count;
    self->unsent_count -= count;
    if (self->unsent_count == 0) {
        hfv_http_forget(self);
        return lws_http_transaction_completed(wsi) ? -1 : 0;
    }
    lws_set_timeout(wsi, PENDING_TIMEOUT_HTTP_CONTENT, WRITE_PATIENCE_S);
    lws_callback_on_writable(wsi);
    return 0;
}

void hfv_http_forget(hfv_web_connection *self) {
    free(self->made);
    self->made = NULL;
    self->unsent = NULL;
}

/* Empty if it is missing or too long. */
static const char *header(struct lws *wsi, enum lws_token_indexes which, char text[HEADER_BYTES]) {
    return lws_hdr_copy(wsi, text, HEADER_BYTES, which) > 0 ? text : "";
}

hfv_web_role hfv_http_role(const hfv_web_site *site, struct lws *wsi) {
    char argument[HEADER_BYTES];
    const char *token = lws_get_urlarg_by_name(wsi, "token=", argument, sizeof argument);
    return hfv_web_gate_role(site->config.gate, token ? token : "");
}

static const char wrong_host[] = "The station does not go by that name. Use its printed address.\n";
static const char wrong_token[] = "That needs the token in the address that the station printed.\n";
static const char no_room[] = "The station has as many browsers as it takes.\n";

static int export_log(hfv_web_site *site, struct lws *wsi, hfv_web_connection *self) {
    /* A long log takes this thread a while, and the audio passes through it too. */
    if (hfv_steady_seconds() - site->exported_s < export_interval_s)
        return refuse(wsi, TOO_MANY_REQUESTS, "The log can be fetched once a second.\n");
    self->made = site->config.export_log(site->config.user);
    site->exported_s = hfv_steady_seconds();
    if (!self->made)
        return refuse(wsi, HTTP_STATUS_INTERNAL_SERVER_ERROR, "The log could not be read.\n");
    return begin(wsi, self, plain_text, self->made, strlen(self->made));
}

int hfv_http_answer(hfv_web_site *site, struct lws *wsi, hfv_web_connection *self,
                    const char *path) {
    char host[HEADER_BYTES];
    if (!hfv_web_gate_allows_host(site->config.gate, header(wsi, WSI_TOKEN_HOST, host)))
        return refuse(wsi, HTTP_STATUS_FORBIDDEN, wrong_host);
    if (lws_hdr_total_length(wsi, WSI_TOKEN_GET_URI) == 0 && !is_head(wsi))
        return refuse(wsi, HTTP_STATUS_METHOD_NOT_ALLOWED,
                      "The station answers only GET and HEAD.\n");
    if (strcmp(path, "/") == 0) path = "/index.html";
    for (const page_file *file = page_files; file < page_files + HFV_COUNT(page_files); file++)
        if (strcmp(path, file->path) == 0)
            return begin(wsi, self, type_of(path), file->bytes, file->count);

    const hfv_web_role role = hfv_http_role(site, wsi);
    if (role == HFV_WEB_STRANGER) return refuse(wsi, HTTP_STATUS_FORBIDDEN, wrong_token);
    /* A browser is not told why its WebSocket failed, so the page asks here. */
    if (strcmp(path, "/room") == 0)
        return hfv_web_roster_has_room(site->roster, role)
                   ? begin(wsi, self, plain_text, "Yes.\n", strlen("Yes.\n"))
                   : refuse(wsi, HTTP_STATUS_SERVICE_UNAVAILABLE, no_room);
    if (strcmp(path, "/log.adi") != 0)
        return refuse(wsi, HTTP_STATUS_NOT_FOUND, "There is no such page.\n");
    return role == HFV_WEB_OPERATOR
               ? export_log(site, wsi, self)
               : refuse(wsi, HTTP_STATUS_FORBIDDEN, "This address can only listen.\n");
}

int hfv_http_vet_upgrade(hfv_web_site *site, struct lws *wsi, const char *protocol) {
    char texts[3][HEADER_BYTES];
    const char *host = header(wsi, WSI_TOKEN_HOST, texts[0]);
    const hfv_web_role role = hfv_http_role(site, wsi);
    if (!hfv_web_gate_allows_host(site->config.gate, host))
        return refuse(wsi, HTTP_STATUS_FORBIDDEN, wrong_host);
    if (!hfv_web_gate_allows_origin(site->config.gate, header(wsi, WSI_TOKEN_ORIGIN, texts[1]),
                                    host))
        return refuse(wsi, HTTP_STATUS_FORBIDDEN, "The Origin must be the station's own page.\n");
    if (role == HFV_WEB_STRANGER) return refuse(wsi, HTTP_STATUS_FORBIDDEN, wrong_token);
    if (strcasecmp(protocol, "websocket") != 0 ||
        strcmp(header(wsi, WSI_TOKEN_GET_URI, texts[2]), "/ws") != 0)
        return refuse(wsi, HTTP_STATUS_NOT_FOUND, "The WebSocket is at /ws.\n");
    return hfv_web_roster_has_room(site->roster, role)
               ? 0
               : refuse(wsi, HTTP_STATUS_SERVICE_UNAVAILABLE, no_room);
}
