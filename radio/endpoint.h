/* Opens an endpoint by its spelling: a path, "-", "audio:NAME" or "soapy:ARGS". */
#ifndef HFV_RADIO_ENDPOINT_H
#define HFV_RADIO_ENDPOINT_H

#include "radio/options.h"
#include "radio/sink.h"
#include "radio/source.h"

typedef enum {
    HFV_ENDPOINT_FILE,
    HFV_ENDPOINT_STANDARD, /* "-" */
    HFV_ENDPOINT_AUDIO,
    HFV_ENDPOINT_SOAPY
} hfv_endpoint_kind;

hfv_endpoint_kind hfv_endpoint_kind_of(const char *name);

/* All give NULL on failure, with a message that names the endpoint. Names must outlive them. */
hfv_source *hfv_source_open(const char *name, const hfv_endpoint_options *options,
                            hfv_error *error);
/* Reads `count` files, in the order given, as one recording. */
hfv_source *hfv_source_open_joined(const char *const *names, size_t count,
                                   const hfv_endpoint_options *options, hfv_error *error);
hfv_sink *hfv_sink_open(const char *name, const hfv_endpoint_options *options,
                        const hfv_sink_request *request, hfv_error *error);

#endif
