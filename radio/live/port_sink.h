/* An output port as a sink, whose writes wait for room. With a PTT it makes one transmission: it
 * keys at the first write and unkeys in hfv_sink_finish(). It drops at once when the options'
 * `stop` is raised, the device fails, the writer stalls, or the time limit is reached. */
#ifndef HFV_RADIO_LIVE_PORT_SINK_H
#define HFV_RADIO_LIVE_PORT_SINK_H

#include "radio/live/port.h"
#include "radio/options.h"
#include "radio/ptt/ptt.h"
#include "radio/sink.h"

/* Enough for a whole preamble, so that a live input never has to wait for it. */
#define HFV_PORT_SINK_RING_S 2.5

/* Takes over `port` and `ptt`, even on failure, which gives NULL. `ptt` may be NULL. The caller
 * writes at `rate_hz`. */
hfv_sink *hfv_port_sink_open(hfv_port *port, hfv_ptt *ptt, double rate_hz,
                             const hfv_endpoint_options *options, hfv_error *error);

#endif
