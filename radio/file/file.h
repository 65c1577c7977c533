/* Files and pipes as sources and sinks. */
#ifndef HFV_RADIO_FILE_FILE_H
#define HFV_RADIO_FILE_FILE_H

#include "radio/sink.h"
#include "radio/source.h"

/* All give NULL on failure. */
hfv_source *hfv_file_source_open(const char *path, const hfv_endpoint_options *options,
                                 hfv_error *error);
hfv_source *hfv_joined_source_open(const char *const *paths, size_t count,
                                   const hfv_endpoint_options *options, hfv_error *error);
hfv_sink *hfv_file_sink_open(const char *path, const hfv_endpoint_options *options,
                             const hfv_sink_request *request, hfv_error *error);

#endif
