#include "radio/sdr/endpoint.h"

#include "radio/live/device_sink.h"
#include "radio/live/pump.h"
#include "radio/sdr/sdr.h"

#include <math.h>

static const double most_ring_samples = 4e6; /* Keeps a fast SDR's ring to 32 MB. */

hfv_source *hfv_sdr_source_open(const char *name, const hfv_endpoint_options *options,
                                hfv_error *error) {
    hfv_sdr_ends ends;
    hfv_sdr_open(name, true, false, options, &ends, error);
    return ends.source;
}

static hfv_port *open_output(const char *name, bool output, double ring_s,
                             const hfv_endpoint_options *options, hfv_error *error) {
    /* With one direction in use, --gain and --antenna can mean only that one. */
    hfv_endpoint_options sending = *options;
    hfv_device_options *devices = &sending.devices;
    if (isnan(devices->tx_gain_db)) devices->tx_gain_db = devices->gain_db;
    if (!devices->tx_antenna) devices->tx_antenna = devices->antenna;
    hfv_sdr_ends ends;
    if (!hfv_sdr_open(name, false, output, &sending, &ends, error)) return NULL;
    const hfv_pump_config config = {.ring_s =
                                        fmin(ring_s, most_ring_samples / ends.sink->info.rate_hz),
                                    .buffer_s = ends.sink_buffer_s};
    return hfv_pump_into(ends.sink, &config, error);
}

hfv_sink *hfv_sdr_sink_open(const char *name, const hfv_endpoint_options *options,
                            const hfv_sink_request *request, hfv_error *error) {
    return hfv_device_sink_open(open_output, name, options, request, error);
}
