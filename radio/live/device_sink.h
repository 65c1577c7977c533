/* A device's output and its PTT, opened together as one sink. */
#ifndef HFV_RADIO_LIVE_DEVICE_SINK_H
#define HFV_RADIO_LIVE_DEVICE_SINK_H

#include "radio/live/port.h"
#include "radio/sink.h"

/* With a PTT in the options, what is written is one keyed transmission: see port_sink.h. NULL on
 * failure. */
hfv_sink *hfv_device_sink_open(hfv_port_opener *open_port, const char *name,
                               const hfv_endpoint_options *options, const hfv_sink_request *request,
                               hfv_error *error);

#endif
