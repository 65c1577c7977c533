#include "apps/talk/web/server/connection.h"

#include "dsp/maths.h"
#include "radio/io/utc.h"

#include <netinet/tcp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_CONNECTIONS = 64, PATIENCE_S = 5, TICK_US = 50000, KERNEL_BUFFER_BYTES = 32 * 1024 };
static const double parting_s = 0.2;

typedef struct {
    struct lws *wsi;
    const hfv_web_connection *websocket; /* NULL while it speaks HTTP. */
} peer;

struct hfv_web_server {
    lws_sorted_usec_list_t tick; /* First, so that its callback finds the rest. */
    hfv_web_site site;
    struct lws_context *context;
    struct lws_vhost *vhost;
    peer peers[MOST_CONNECTIONS]; /* The oldest first. */
    size_t peer_count;
    pthread_t thread;
    bool has_thread;
    atomic_bool stopping;
};

static peer *find_peer(hfv_web_server *server, const struct lws *wsi) {
    for (size_t i = 0; i < server->peer_count; i++)
        if (server->peers[i].wsi == wsi) return &server->peers[i];
    return NULL;
}

static void forget_peer(hfv_web_server *server, const struct lws *wsi) {
    peer *one = find_peer(server, wsi);
    if (!one) return;
    server->peer_count--;
    memmove(one, one + 1, (size_t)(server->peers + server->peer_count - one) * sizeof *one);
}

static int client_of(const peer *one) {
    return one->websocket ? one->websocket->client : 0;
}

/* Idle connections need no token, so they must not be able to keep the operator out. */
static void make_room(hfv_web_server *server) {
    if (server->peer_count < MOST_CONNECTIONS) return;
    const peer *oldest = server->peers;
    while (client_of(oldest)) oldest++;
    struct lws *wsi = oldest->wsi;
    forget_peer(server, wsi);
    lws_set_timeout(wsi, PENDING_TIMEOUT_USER_OK, LWS_TO_KILL_ASYNC);
}

static void accept_peer(hfv_web_server *server) {
    const int socket =
        accept4(server->site.config.listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (socket < 0) return;
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    /* Else megabytes of stale audio could wait where the roster's limit does not see them. */
    setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &(int){KERNEL_BUFFER_BYTES}, sizeof(int));
    make_room(server);
    struct lws *wsi = lws_adopt_socket_vhost(server->vhost, socket);
    if (wsi) server->peers[server->peer_count++] = (peer){.wsi = wsi};
}

/* Gives whether anything waits to be sent. */
static bool start_sending(hfv_web_server *server) {
    bool any = false;
    for (const peer *one = server->peers; one < server->peers + server->peer_count; one++) {
        const int client = client_of(one);
        if (!client || !hfv_web_roster_has_mail(server->site.roster, client)) continue;
        any = true;
        if (hfv_web_roster_is_behind(server->site.roster, client))
            lws_set_timeout(one->wsi, PENDING_TIMEOUT_LAGGING, LWS_TO_KILL_ASYNC);
        else
            lws_callback_on_writable(one->wsi);
    }
    return any;
}

static int open_websocket(hfv_web_server *server, struct lws *wsi, hfv_web_connection *self) {
    peer *one = find_peer(server, wsi);
    if (!one || hfv_websocket_open(&server->site, wsi, self) != 0) return -1;
    one->websocket = self;
    return 0;
}

static void close_websocket(hfv_web_server *server, struct lws *wsi, hfv_web_connection *self) {
    forget_peer(server, wsi);
    if (self && self->client) hfv_web_roster_leave(server->site.roster, self->client);
}

static int on_event(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
                    size_t count) {
    hfv_web_server *server = lws_context_user(lws_get_context(wsi));
    hfv_web_site *site = &server->site;
    switch (reason) {
    case LWS_CALLBACK_RAW_RX_FILE: accept_peer(server); break;
    case LWS_CALLBACK_EVENT_WAIT_CANCELLED: start_sending(server); break;
    case LWS_CALLBACK_WSI_DESTROY: forget_peer(server, wsi); break;
    case LWS_CALLBACK_HTTP: return hfv_http_answer(site, wsi, user, in);
    case LWS_CALLBACK_HTTP_WRITEABLE: return user ? hfv_http_write(wsi, user) : 0;
    case LWS_CALLBACK_HTTP_DROP_PROTOCOL:
    case LWS_CALLBACK_CLOSED_HTTP:
        if (user) hfv_http_forget(user);
        break;
    case LWS_CALLBACK_HTTP_CONFIRM_UPGRADE: return hfv_http_vet_upgrade(site, wsi, in);
    case LWS_CALLBACK_ESTABLISHED: return open_websocket(server, wsi, user);
    case LWS_CALLBACK_RECEIVE: return hfv_websocket_read(site, wsi, user, in, count);
    case LWS_CALLBACK_SERVER_WRITEABLE: return hfv_websocket_write(site, wsi, user);
    case LWS_CALLBACK_CLOSED: close_websocket(server, wsi, user); break;
    default: break;
    }
    return 0;
}

static void on_tick(lws_sorted_usec_list_t *tick) {
    hfv_web_server *server = (hfv_web_server *)tick;
    server->site.config.on_tick(server->site.config.user);
    lws_sul_schedule(server->context, 0, tick, on_tick, TICK_US);
}

static void *serve(void *user) {
    hfv_web_server *server = user;
    on_tick(&server->tick);
    while (!server->stopping) lws_service(server->context, 0);
    const double deadline_s = hfv_steady_seconds() + parting_s;
    while (start_sending(server) && hfv_steady_seconds() < deadline_s)
        lws_service(server->context, 0);
    lws_sul_cancel(&server->tick);
    return NULL;
}

static void wake(void *user) {
    lws_cancel_service(((hfv_web_server *)user)->context);
}

static bool make_context(hfv_web_server *server) {
    static const struct lws_protocols protocols[] = {
        {.name = "hfvoice",
         .callback = on_event,
         .per_session_data_size = sizeof(hfv_web_connection)},
        {0}};
    const hfv_web_server_config *config = &server->site.config;
    struct lws_context_creation_info info = {
        .port = CONTEXT_PORT_NO_LISTEN_SERVER,
        .protocols = protocols,
        .options = LWS_SERVER_OPTION_EXPLICIT_VHOSTS | LWS_SERVER_OPTION_VALIDATE_UTF8 |
                   LWS_SERVER_OPTION_SKIP_SERVER_CANONICAL_NAME |
                   LWS_SERVER_OPTION_DISABLE_OS_CA_CERTS |
                   (config->gate->certificate ? LWS_SERVER_OPTION_DO_SSL_GLOBAL_INIT : 0),
        .gid = -1,
        .uid = -1,
        .user = server,
        .fd_limit_per_thread = 2 * MOST_CONNECTIONS, /* With room for those that are closing. */
        .max_http_header_data = 16384, /* Other programs on localhost share its cookies. */
        .timeout_secs = PATIENCE_S,
        .keepalive_timeout = PATIENCE_S,
        .alpn = "http/1.1",
        .ssl_cert_filepath = config->certificate_path,
        .ssl_private_key_filepath = config->key_path};
    lws_set_log_level(0, NULL); /* Its log would hold tokens, and spoil the screen. */
    server->context = lws_create_context(&info);
    server->vhost = server->context ? lws_create_vhost(server->context, &info) : NULL;
    if (server->vhost)
        return lws_adopt_descriptor_vhost(server->vhost, LWS_ADOPT_RAW_FILE_DESC,
                                          (lws_sock_file_fd_type){.filefd = config->listener},
                                          protocols->name, NULL) != NULL;
    close(config->listener);
    return false;
}

hfv_web_server *hfv_web_server_start(const hfv_web_server_config *config, hfv_error *error) {
    hfv_web_server *server = calloc(1, sizeof *server);
    if (!server) {
        close(config->listener);
        hfv_fail(error, "out of memory");
        return NULL;
    }
    server->site = (hfv_web_site){*config, hfv_web_roster_create(wake, server), -INFINITY};
    server->has_thread = make_context(server) && server->site.roster &&
                         pthread_create(&server->thread, NULL, serve, server) == 0;
    if (server->has_thread) return server;
    hfv_web_server_stop(server);
    hfv_fail(error, "libwebsockets could not start the web server%s%s",
             config->certificate_path ? " with " : "",
             config->certificate_path ? config->certificate_path : "");
    return NULL;
}

hfv_web_roster *hfv_web_server_roster(hfv_web_server *server) {
    return server->site.roster;
}

void hfv_web_server_stop(hfv_web_server *server) {
    if (!server) return;
    if (server->has_thread) {
        server->stopping = true;
        wake(server);
        pthread_join(server->thread, NULL);
    }
    if (server->context) lws_context_destroy(server->context);
    hfv_web_roster_destroy(server->site.roster);
    free(server);
}
