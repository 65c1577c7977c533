/* Where the station listens for browsers. */
#ifndef HFV_APPS_TALK_WEB_SERVER_ADDRESS_H
#define HFV_APPS_TALK_WEB_SERVER_ADDRESS_H

#include "radio/error.h"

#include <netdb.h>

enum { HFV_WEB_HOST_BYTES = 256 };

typedef struct {
    char host[HFV_WEB_HOST_BYTES]; /* As a browser would name it; IPv6 is in brackets. */
    unsigned port;
    bool loopback;
    struct sockaddr_storage socket;
    socklen_t socket_size;
} hfv_web_address;

/* "[HOST:]PORT". Port 0 asks for a free one. */
bool hfv_web_address_parse(const char *text, hfv_web_address *address, hfv_error *error);
/* Gives a listening socket, or -1. A free port is filled in, and so is one of the machine's own
 * addresses in place of "all of them". */
int hfv_web_address_listen(hfv_web_address *address, hfv_error *error);

#endif
