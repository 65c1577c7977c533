#include "radio/live/device_sink.h"

#include "radio/live/port_sink.h"

hfv_sink *hfv_device_sink_open(hfv_port_opener *open_port, const char *name,
                               const hfv_endpoint_options *options, const hfv_sink_request *request,
                               hfv_error *error) {
    const hfv_ptt_options *keying = &options->devices.ptt;
    hfv_ptt *ptt = keying->spelling ? hfv_ptt_open(keying, error) : NULL;
    if (keying->spelling && !ptt) return NULL;
    hfv_port *port = open_port(name, true, HFV_PORT_SINK_RING_S, options, error);
    if (!port) {
        hfv_ptt_close(ptt, error);
        return NULL;
    }
    const double rate_hz = request->resample ? request->rate_hz : port->rate_hz;
    hfv_sink *sink = hfv_port_sink_open(port, ptt, rate_hz, options, error);
    if (sink) sink->info.center_hz = port->center_hz;
    return sink;
}
