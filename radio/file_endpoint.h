/* The back ends for files and pipes, and the sources and sinks that wrap others. */
#ifndef HFV_RADIO_FILE_ENDPOINT_H
#define HFV_RADIO_FILE_ENDPOINT_H

#include "radio/endpoint.h"

/* All give NULL on failure. */
hfv_source *hfv_file_source_open(const char *path, const hfv_endpoint_options *options,
                                 hfv_error *error);
hfv_source *hfv_joined_source_open(const char *const *paths, size_t count,
                                   const hfv_endpoint_options *options, hfv_error *error);
hfv_sink *hfv_file_sink_open(const char *path, const hfv_endpoint_options *options,
                             const hfv_sink_request *request, hfv_error *error);

/* These take over what they wrap, even when they fail, and pass on a NULL. */
hfv_source *hfv_source_stretch(hfv_source *whole, const hfv_endpoint_options *options,
                               hfv_error *error);
hfv_sink *hfv_sink_resampled(hfv_sink *inner, double rate_hz, hfv_error *error);

#endif
