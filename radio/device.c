#include "radio/device.h"

#include "radio/card/card.h"
#include "radio/live/port_sink.h"
#include "radio/live/port_source.h"
#include "radio/live/pump.h"
#include "radio/sdr/sdr.h"

#include <math.h>

static const double card_input_ring_s = 4;
static const double most_ring_samples = 4e6; /* Keeps a fast SDR's ring to 32 MB. */

hfv_source *hfv_device_source_open(const char *name, const hfv_endpoint_options *options,
                                   hfv_error *error) {
    if (options->in_format != HFV_FORMAT_AUTO) {
        hfv_fail_usage(error, "--in-format does not apply to %s", name);
        return NULL;
    }
    if (hfv_endpoint_kind_of(name) == HFV_ENDPOINT_AUDIO) {
        hfv_port *port = hfv_card_open(name, false, card_input_ring_s, options, error);
        return port ? hfv_port_source_open(port, options, error) : NULL;
    }
    hfv_sdr_ends ends = {0};
    if (options->audio_only)
        hfv_fail_usage(error, "%s: speech is needed here, and an SDR gives IQ", name);
    else
        hfv_sdr_open(name, true, false, options, &ends, error);
    return ends.source;
}

bool hfv_device_check_ptt(const char *name, const hfv_ptt_options *ptt, hfv_error *error) {
    const bool is_sdr = hfv_endpoint_kind_of(name) == HFV_ENDPOINT_SOAPY;
    if (!ptt->spelling)
        return !is_sdr ||
               hfv_fail_usage(
                   error, "%s would transmit: only tx and talk do, and only with --ptt sdr", name);
    hfv_ptt_method method;
    if (!hfv_ptt_method_parse(ptt, &method, error)) return false;
    return is_sdr || method.kind != HFV_PTT_SDR ||
           hfv_fail_usage(error, "--ptt sdr needs a soapy: output, not %s", name);
}

static hfv_port *open_sdr_output(const char *name, const hfv_endpoint_options *options,
                                 double *center_hz, hfv_error *error) {
    /* With one direction in use, --gain and --antenna can mean only that one. */
    hfv_endpoint_options sending = *options;
    hfv_device_options *devices = &sending.devices;
    if (isnan(devices->tx_gain_db)) devices->tx_gain_db = devices->gain_db;
    if (!devices->tx_antenna) devices->tx_antenna = devices->antenna;
    hfv_sdr_ends ends;
    if (!hfv_sdr_open(name, false, true, &sending, &ends, error)) return NULL;
    *center_hz = ends.sink->info.center_hz;
    const hfv_pump_config config = {
        .ring_s = fmin(HFV_PORT_SINK_RING_S, most_ring_samples / ends.sink->info.rate_hz),
        .buffer_s = ends.sink_buffer_s};
    return hfv_pump_into(ends.sink, &config, error);
}

hfv_sink *hfv_device_sink_open(const char *name, const hfv_endpoint_options *options,
                               const hfv_sink_request *request, hfv_error *error) {
    const bool is_sdr = hfv_endpoint_kind_of(name) == HFV_ENDPOINT_SOAPY;
    const hfv_ptt_options *keying = &options->devices.ptt;
    if (!hfv_device_check_ptt(name, keying, error)) return NULL;
    if (request->carries == (is_sdr ? HFV_CARRIES_AUDIO : HFV_CARRIES_IQ)) {
        hfv_fail_usage(error, "%s cannot take %s", name, is_sdr ? "audio" : "IQ");
        return NULL;
    }
    if (options->out_format != HFV_FORMAT_AUTO) {
        hfv_fail_usage(error, "--out-format does not apply to %s", name);
        return NULL;
    }
    hfv_ptt *ptt = keying->spelling ? hfv_ptt_open(keying, error) : NULL;
    if (keying->spelling && !ptt) return NULL;
    double center_hz = NAN;
    hfv_port *port = is_sdr ? open_sdr_output(name, options, &center_hz, error)
                            : hfv_card_open(name, true, HFV_PORT_SINK_RING_S, options, error);
    if (!port) {
        hfv_ptt_close(ptt, error);
        return NULL;
    }
    const double rate_hz = request->resample ? request->rate_hz : port->rate_hz;
    hfv_sink *sink = hfv_port_sink_open(port, ptt, rate_hz, options, error);
    if (sink) sink->info.center_hz = center_hz;
    return sink;
}
