/* Sources on the network. Both give NULL on failure. */
#ifndef HFV_RADIO_NET_NET_H
#define HFV_RADIO_NET_NET_H

#include "radio/source.h"

/* "rtl_tcp:HOST:PORT": IQ from an RTL-SDR on another machine. */
hfv_source *hfv_rtl_tcp_open(const char *name, const hfv_endpoint_options *options,
                             hfv_error *error);
/* "udp:[HOST:]PORT": bare samples in datagrams, as gqrx and SDR++ send their audio. */
hfv_source *hfv_udp_open(const char *name, const hfv_endpoint_options *options, hfv_error *error);

#endif
