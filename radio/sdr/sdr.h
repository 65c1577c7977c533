/* An SDR through SoapySDR, as a source, a sink or both. The two may be used on a thread each. */
#ifndef HFV_RADIO_SDR_SDR_H
#define HFV_RADIO_SDR_SDR_H

#include "radio/sink.h"
#include "radio/source.h"

typedef struct {
    /* Gives silence while a half-duplex device transmits. */
    hfv_source *source;
    /* A write starts transmitting, and finishing stops it at once; it may then start again. */
    hfv_sink *sink;
    double source_buffer_s, sink_buffer_s; /* What the driver moves at a time. */
} hfv_sdr_ends;

/* `name` is "soapy:ARGS", and must outlive the ends. The device closes with the last of them. */
bool hfv_sdr_open(const char *name, bool receive, bool transmit,
                  const hfv_endpoint_options *options, hfv_sdr_ends *ends, hfv_error *error);

#endif
