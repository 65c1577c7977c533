#include "radio/endpoint.h"

#include "radio/device.h"
#include "radio/file_endpoint.h"

#include <string.h>

hfv_endpoint_kind hfv_endpoint_kind_of(const char *name) {
    if (strcmp(name, "-") == 0) return HFV_ENDPOINT_STANDARD;
    if (strncmp(name, "audio:", 6) == 0) return HFV_ENDPOINT_AUDIO;
    if (strncmp(name, "soapy:", 6) == 0) return HFV_ENDPOINT_SOAPY;
    return HFV_ENDPOINT_FILE;
}

static bool is_usable(const char *name, hfv_error *error) {
    return strcmp(name, "loopback") != 0 ||
           hfv_fail_usage(error,
                          "loopback is only a radio for talk; a file of that name is ./loopback");
}

static hfv_source *open_whole(const char *name, const hfv_endpoint_options *options,
                              hfv_error *error) {
    if (!is_usable(name, error)) return NULL;
    switch (hfv_endpoint_kind_of(name)) {
    case HFV_ENDPOINT_AUDIO:
    case HFV_ENDPOINT_SOAPY: return hfv_device_source_open(name, options, error);
    default: return hfv_file_source_open(name, options, error);
    }
}

hfv_source *hfv_source_open(const char *name, const hfv_endpoint_options *options,
                            hfv_error *error) {
    return hfv_source_stretch(open_whole(name, options, error), options, error);
}

hfv_source *hfv_source_open_joined(const char *const *names, size_t count,
                                   const hfv_endpoint_options *options, hfv_error *error) {
    if (count == 1) return hfv_source_open(names[0], options, error);
    for (size_t i = 0; i < count; i++) {
        if (hfv_endpoint_kind_of(names[i]) == HFV_ENDPOINT_FILE) continue;
        hfv_fail_usage(error, "only files can be joined, and %s is not one", names[i]);
        return NULL;
    }
    return hfv_source_stretch(hfv_joined_source_open(names, count, options, error), options, error);
}

static hfv_sink *open_at_its_rate(const char *name, const hfv_endpoint_options *options,
                                  const hfv_sink_request *request, hfv_error *error) {
    switch (hfv_endpoint_kind_of(name)) {
    case HFV_ENDPOINT_AUDIO:
    case HFV_ENDPOINT_SOAPY: return hfv_device_sink_open(name, options, request, error);
    default: return hfv_file_sink_open(name, options, request, error);
    }
}

hfv_sink *hfv_sink_open(const char *name, const hfv_endpoint_options *options,
                        const hfv_sink_request *request, hfv_error *error) {
    if (!is_usable(name, error)) return NULL;
    hfv_sink *sink = open_at_its_rate(name, options, request, error);
    return request->resample ? hfv_sink_resampled(sink, request->rate_hz, error) : sink;
}
