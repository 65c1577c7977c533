/* An input port as a source, whose reads wait for samples. */
#ifndef HFV_RADIO_LIVE_PORT_SOURCE_H
#define HFV_RADIO_LIVE_PORT_SOURCE_H

#include "radio/live/port.h"
#include "radio/source.h"

/* Takes over `port`, even on failure, which gives NULL. */
hfv_source *hfv_port_source_open(hfv_port *port, const hfv_endpoint_options *options,
                                 hfv_error *error);

#endif
