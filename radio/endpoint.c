#include "radio/endpoint.h"

#include "radio/file/file.h"
#include "radio/live/device_sink.h"
#include "radio/live/port_source.h"
#include "radio/wrap/wrap.h"

#include <math.h>
#include <string.h>

static const double input_ring_s = 4;

hfv_endpoint_kind hfv_endpoint_kind_of(const char *name) {
    return hfv_endpoint_driver_of(name)->kind;
}

bool hfv_endpoint_can(const char *name, hfv_ability ability) {
    return name && (hfv_endpoint_driver_of(name)->abilities & ability) != 0;
}

bool hfv_endpoint_check_ptt(const char *name, const hfv_ptt_options *ptt, hfv_error *error) {
    const bool transmits = hfv_endpoint_can(name, HFV_CAN_TRANSMIT);
    if (!ptt->spelling)
        return !transmits ||
               hfv_fail_usage(
                   error, "%s would transmit: only tx and talk do, and only with --ptt sdr", name);
    hfv_ptt_method method;
    if (!hfv_ptt_method_parse(ptt, &method, error)) return false;
    return transmits || method.kind != HFV_PTT_SDR ||
           hfv_fail_usage(error, "--ptt sdr needs a soapy: output, not %s", name);
}

static bool is_usable(const char *name, hfv_error *error) {
    return strcmp(name, "loopback") != 0 ||
           hfv_fail_usage(error,
                          "loopback is only a radio for talk; a file of that name is ./loopback");
}

static bool suits_source(const char *name, const hfv_endpoint_options *options, hfv_error *error) {
    if (hfv_endpoint_can(name, HFV_CAN_LIVE) && !hfv_endpoint_can(name, HFV_CAN_FORMAT) &&
        options->in_format != HFV_FORMAT_AUTO)
        return hfv_fail_usage(error, "--in-format does not apply to %s", name);
    if (hfv_endpoint_can(name, HFV_CAN_LIVE) && options->in_channel == HFV_IN_CHANNEL_IQ2)
        return hfv_fail_usage(error, "--in-channel iq2 is for recordings, not for %s", name);
    if (hfv_endpoint_can(name, HFV_CAN_IQ) && options->audio_only)
        return hfv_fail_usage(error, "%s: speech is needed here, and an SDR gives IQ", name);
    return is_usable(name, error);
}

static hfv_source *open_as_it_comes(const char *name, const hfv_endpoint_options *options,
                                    hfv_error *error) {
    const hfv_endpoint_driver *driver = hfv_endpoint_driver_of(name);
    if (!suits_source(name, options, error)) return NULL;
    if (driver->open_source) return driver->open_source(name, options, error);
    hfv_port *port = driver->open_port(name, false, input_ring_s, options, error);
    return port ? hfv_port_source_open(port, options, error) : NULL;
}

static hfv_source *open_whole(const char *name, const hfv_endpoint_options *options,
                              hfv_error *error) {
    return hfv_source_deskewed(open_as_it_comes(name, options, error), options, error);
}

static hfv_source *open_without_blocking(const char *name, const hfv_endpoint_options *options,
                                         hfv_error *error) {
    return hfv_read_ahead_open(open_whole, name, options, error);
}

hfv_source *hfv_source_open(const char *name, const hfv_endpoint_options *options,
                            hfv_error *error) {
    const bool live = hfv_endpoint_can(name, HFV_CAN_LIVE);
    if (!options->reconnect && isnan(options->stall_s))
        return hfv_source_stretch(open_whole(name, options, error), options, error);
    hfv_source *whole = hfv_watched_source_open(live ? open_whole : open_without_blocking, name,
                                                live && options->reconnect, options, error);
    return hfv_source_stretch(whole, options, error);
}

hfv_source *hfv_source_open_joined(const char *const *names, size_t count,
                                   const hfv_endpoint_options *options, hfv_error *error) {
    if (count == 1) return hfv_source_open(names[0], options, error);
    for (size_t i = 0; i < count; i++) {
        if (hfv_endpoint_kind_of(names[i]) == HFV_ENDPOINT_FILE) continue;
        hfv_fail_usage(error, "only files can be joined, and %s is not one", names[i]);
        return NULL;
    }
    hfv_source *whole = hfv_joined_source_open(names, count, options, error);
    return hfv_source_stretch(hfv_source_deskewed(whole, options, error), options, error);
}

static bool suits_sink(const char *name, const hfv_endpoint_options *options, hfv_carries carries,
                       hfv_error *error) {
    const hfv_endpoint_driver *driver = hfv_endpoint_driver_of(name);
    if (!driver->open_sink && !driver->open_port)
        return hfv_fail_usage(error, "%s only receives, and cannot be an output", name);
    if (!hfv_endpoint_can(name, HFV_CAN_LIVE)) return is_usable(name, error);
    const bool iq = hfv_endpoint_can(name, HFV_CAN_IQ);
    if (!hfv_endpoint_check_ptt(name, &options->devices.ptt, error)) return false;
    if (carries == (iq ? HFV_CARRIES_AUDIO : HFV_CARRIES_IQ))
        return hfv_fail_usage(error, "%s cannot take %s", name, iq ? "audio" : "IQ");
    return options->out_format == HFV_FORMAT_AUTO ||
           hfv_fail_usage(error, "--out-format does not apply to %s", name);
}

hfv_sink *hfv_sink_open(const char *name, const hfv_endpoint_options *options,
                        const hfv_sink_request *request, hfv_error *error) {
    const hfv_endpoint_driver *driver = hfv_endpoint_driver_of(name);
    if (!suits_sink(name, options, request->carries, error)) return NULL;
    hfv_sink *sink = driver->open_sink
                         ? driver->open_sink(name, options, request, error)
                         : hfv_device_sink_open(driver->open_port, name, options, request, error);
    return request->resample ? hfv_sink_resampled(sink, request->rate_hz, error) : sink;
}
