/* Makes a port of a source or a sink: a thread moves its samples, and keeps to real time. */
#ifndef HFV_RADIO_LIVE_PUMP_H
#define HFV_RADIO_LIVE_PUMP_H

#include "radio/live/port.h"
#include "radio/live/sideband.h"
#include "radio/sink.h"
#include "radio/source.h"

typedef struct {
    double ring_s;
    /* For a device, the length of one of its buffers; 0 for a file or a pipe. A device's sink is
     * written only while the port is open, and is finished each time that the port shuts. */
    double buffer_s;
    const hfv_tuning *tuning; /* If not NULL, the port carries the audio of the endpoint's IQ. */
} hfv_pump_config;

/* Each takes over the endpoint, even on failure, which gives NULL. */
hfv_port *hfv_pump_from(hfv_source *source, const hfv_pump_config *config, hfv_error *error);
hfv_port *hfv_pump_into(hfv_sink *sink, const hfv_pump_config *config, hfv_error *error);

#endif
