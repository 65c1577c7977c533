/* The socket that an endpoint's name stands for: "KIND:HOST:PORT", with an IPv6 host in brackets.
 */
#ifndef HFV_RADIO_NET_SOCKET_H
#define HFV_RADIO_NET_SOCKET_H

#include "radio/error.h"
#include "radio/options.h"

/* Both give a descriptor that never blocks, or -1. */
int hfv_socket_connect(const char *name, const hfv_endpoint_options *options, hfv_error *error);
/* For datagrams. It binds to loopback if the name has no host. */
int hfv_socket_bind(const char *name, hfv_error *error);

/* Waits 50 ms at most for poll()'s `events`. */
bool hfv_socket_await(int socket, short events);

#endif
