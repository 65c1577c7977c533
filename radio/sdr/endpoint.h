/* The `soapy:` endpoint, in one direction. Both give NULL on failure. */
#ifndef HFV_RADIO_SDR_ENDPOINT_H
#define HFV_RADIO_SDR_ENDPOINT_H

#include "radio/sink.h"
#include "radio/source.h"

hfv_source *hfv_sdr_source_open(const char *name, const hfv_endpoint_options *options,
                                hfv_error *error);
hfv_sink *hfv_sdr_sink_open(const char *name, const hfv_endpoint_options *options,
                            const hfv_sink_request *request, hfv_error *error);

#endif
