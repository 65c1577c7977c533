#include "radio/net/socket.h"

#include "radio/io/utc.h"

#include <errno.h>
#include <netdb.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { POLL_MS = 50, DATAGRAM_ROOM_BYTES = 4 << 20 };
static const double connect_patience_s = 5;

static bool is_port(const char *text) {
    const size_t digits = strspn(text, "0123456789");
    const long port = strtol(text, NULL, 10);
    return !text[digits] && port >= 1 && port <= 65535;
}

static struct addrinfo *look_up(const char *name, int type, const char *usual_host,
                                hfv_error *error) {
    const char *host = strchr(name, ':') + 1, *port = strrchr(name, ':') + 1;
    int length = port > host ? (int)(port - host) - 1 : 0;
    if (length >= 2 && host[0] == '[' && host[length - 1] == ']') host++, length -= 2;
    if (!is_port(port) || (length == 0 && !usual_host)) {
        hfv_fail_usage(error, "%s: the form is %.*s:%s, with a port from 1 to 65535", name,
                       (int)strcspn(name, ":"), name, usual_host ? "[HOST:]PORT" : "HOST:PORT");
        return NULL;
    }
    char text[NI_MAXHOST];
    snprintf(text, sizeof text, "%.*s", length, host);
    const struct addrinfo hints = {.ai_socktype = type, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found;
    const int code = getaddrinfo(length ? text : usual_host, port, &hints, &found);
    if (code == 0) return found;
    hfv_fail(error, "%s: cannot find the host: %s", name, gai_strerror(code));
    return NULL;
}

bool hfv_socket_await(int socket, short events) {
    return poll(&(struct pollfd){.fd = socket, .events = events}, 1, POLL_MS) > 0;
}

/* Each of these two gives 0 or an errno. */
static int connect_to(int socket, const struct addrinfo *address,
                      const hfv_endpoint_options *options) {
    /* So that a peer that has vanished is noticed in the end, even by a reader who waits for ever.
     */
    setsockopt(socket, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
    if (connect(socket, address->ai_addr, address->ai_addrlen) != 0 && errno != EINPROGRESS)
        return errno;
    const double deadline_s = hfv_steady_seconds() + connect_patience_s;
    while (!hfv_socket_await(socket, POLLOUT)) {
        if (hfv_endpoint_stopped(options)) return EINTR;
        if (hfv_steady_seconds() > deadline_s) return ETIMEDOUT;
    }
    int cause = 0;
    getsockopt(socket, SOL_SOCKET, SO_ERROR, &cause, &(socklen_t){sizeof cause});
    return cause;
}

static int bind_to(int socket, const struct addrinfo *address) {
    setsockopt(socket, SOL_SOCKET, SO_RCVBUF, &(int){DATAGRAM_ROOM_BYTES}, sizeof(int));
    return bind(socket, address->ai_addr, address->ai_addrlen) == 0 ? 0 : errno;
}

static int open_first(const char *name, int type, const char *usual_host,
                      const hfv_endpoint_options *options, hfv_error *error) {
    struct addrinfo *found = look_up(name, type, usual_host, error);
    if (!found) return -1;
    int opened = -1, cause = 0;
    for (const struct addrinfo *address = found; address && opened < 0;
         address = address->ai_next) {
        const int tried = socket(address->ai_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
        cause = tried < 0             ? errno
                : type == SOCK_STREAM ? connect_to(tried, address, options)
                                      : bind_to(tried, address);
        if (cause == 0) opened = tried;
        if (cause != 0 && tried >= 0) close(tried);
    }
    freeaddrinfo(found);
    if (opened < 0)
        hfv_fail(error, "%s: cannot %s: %s%s", name, type == SOCK_STREAM ? "connect" : "listen",
                 strerror(cause),
                 cause == EADDRNOTAVAIL && type == SOCK_DGRAM
                     ? "; HOST is this computer's own address, not the sender's"
                     : "");
    return opened;
}

int hfv_socket_connect(const char *name, const hfv_endpoint_options *options, hfv_error *error) {
    return open_first(name, SOCK_STREAM, NULL, options, error);
}

int hfv_socket_bind(const char *name, hfv_error *error) {
    return open_first(name, SOCK_DGRAM, "127.0.0.1", NULL, error);
}
