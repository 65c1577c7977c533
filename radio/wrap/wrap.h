/* Sources and sinks that wrap others. */
#ifndef HFV_RADIO_WRAP_WRAP_H
#define HFV_RADIO_WRAP_WRAP_H

#include "radio/sink.h"
#include "radio/source.h"

/* These take over what they wrap, even when they fail, and pass on a NULL. */
hfv_source *hfv_source_stretch(hfv_source *whole, const hfv_endpoint_options *options,
                               hfv_error *error);
hfv_sink *hfv_sink_resampled(hfv_sink *inner, double rate_hz, hfv_error *error);

#endif
