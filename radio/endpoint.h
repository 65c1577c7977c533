/* Opens an endpoint by its spelling: a path, "-", "audio:NAME", "soapy:ARGS" and so on. */
#ifndef HFV_RADIO_ENDPOINT_H
#define HFV_RADIO_ENDPOINT_H

#include "radio/drivers.h"

hfv_endpoint_kind hfv_endpoint_kind_of(const char *name);
/* False for a NULL name. */
bool hfv_endpoint_can(const char *name, hfv_ability ability);
/* Refuses a PTT that does not suit the output `name`, and an SDR as an output without one. */
bool hfv_endpoint_check_ptt(const char *name, const hfv_ptt_options *ptt, hfv_error *error);

/* All give NULL on failure, with a message that names the endpoint. Names must outlive them. */
hfv_source *hfv_source_open(const char *name, const hfv_endpoint_options *options,
                            hfv_error *error);
/* Reads `count` files, in the order given, as one recording. */
hfv_source *hfv_source_open_joined(const char *const *names, size_t count,
                                   const hfv_endpoint_options *options, hfv_error *error);
hfv_sink *hfv_sink_open(const char *name, const hfv_endpoint_options *options,
                        const hfv_sink_request *request, hfv_error *error);

#endif
