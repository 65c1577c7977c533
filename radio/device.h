/* The `audio:` and `soapy:` endpoints. Both give NULL on failure. */
#ifndef HFV_RADIO_DEVICE_H
#define HFV_RADIO_DEVICE_H

#include "radio/endpoint.h"

hfv_source *hfv_device_source_open(const char *name, const hfv_endpoint_options *options,
                                   hfv_error *error);
/* With a PTT in the options, what is written is one keyed transmission: see live/port_sink.h. */
hfv_sink *hfv_device_sink_open(const char *name, const hfv_endpoint_options *options,
                               const hfv_sink_request *request, hfv_error *error);

/* Refuses a PTT that does not suit the output `name`, and an SDR as an output without one. */
bool hfv_device_check_ptt(const char *name, const hfv_ptt_options *ptt, hfv_error *error);

#endif
