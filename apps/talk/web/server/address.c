#include "apps/talk/web/server/address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { HIGHEST_PORT = 65535, BACKLOG = 64 };

static bool is_loopback(const struct sockaddr_storage *address) {
    if (address->ss_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
    return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

static bool resolve(hfv_web_address *address, const char *port, hfv_error *error) {
    char name[sizeof address->host];
    const size_t length = strlen(address->host);
    const bool bracketed = address->host[0] == '[' && address->host[length - 1] == ']';
    snprintf(name, sizeof name, "%.*s", (int)length - 2 * bracketed, address->host + bracketed);
    if (!bracketed && strchr(name, ':'))
        return hfv_fail_usage(error, "an IPv6 address goes in brackets, as in [::1]:8073");
    struct addrinfo *found;
    const int status =
        getaddrinfo(name, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (status != 0) return hfv_fail(error, "cannot listen on %s: %s", name, gai_strerror(status));
    memcpy(&address->socket, found->ai_addr, found->ai_addrlen);
    address->socket_size = found->ai_addrlen;
    address->loopback = is_loopback(&address->socket);
    freeaddrinfo(found);
    return true;
}

bool hfv_web_address_parse(const char *text, hfv_web_address *address, hfv_error *error) {
    *address = (hfv_web_address){.host = "127.0.0.1"};
    const char *colon = strrchr(text, ':'), *port = colon ? colon + 1 : text;
    const unsigned long number = strtoul(port, NULL, 10);
    if (!*port || port[strspn(port, "0123456789")] || number > HIGHEST_PORT || colon == text ||
        port - text > (long)sizeof address->host)
        return hfv_fail_usage(error, "'%s' is not PORT or HOST:PORT, with a port up to %d", text,
                              HIGHEST_PORT);
    if (colon) snprintf(address->host, sizeof address->host, "%.*s", (int)(colon - text), text);
    address->port = (unsigned)number;
    return resolve(address, port, error);
}

static void name_this_machine(hfv_web_address *address) {
    struct ifaddrs *interfaces = NULL;
    getifaddrs(&interfaces);
    const struct ifaddrs *one = interfaces;
    while (one && !(one->ifa_addr && one->ifa_addr->sa_family == AF_INET &&
                    (one->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) == IFF_RUNNING))
        one = one->ifa_next;
    if (!one || getnameinfo(one->ifa_addr, sizeof(struct sockaddr_in), address->host,
                            sizeof address->host, NULL, 0, NI_NUMERICHOST) != 0)
        snprintf(address->host, sizeof address->host, "localhost");
    freeifaddrs(interfaces);
}

int hfv_web_address_listen(hfv_web_address *address, hfv_error *error) {
    struct sockaddr *bound = (struct sockaddr *)&address->socket;
    const int listener = socket(bound->sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    char host[NI_MAXHOST], port[NI_MAXSERV];
    if (listener < 0 || setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) ||
        bind(listener, bound, address->socket_size) || listen(listener, BACKLOG) ||
        getsockname(listener, bound, &address->socket_size) ||
        getnameinfo(bound, address->socket_size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV)) {
        hfv_fail(error, "cannot listen on %s:%u: %s", address->host, address->port,
                 strerror(errno));
        if (listener >= 0) close(listener);
        return -1;
    }
    address->port = (unsigned)strtoul(port, NULL, 10);
    if (!strcmp(host, "0.0.0.0") || !strcmp(host, "::")) name_this_machine(address);
    return listener;
}
