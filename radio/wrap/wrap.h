/* Sources and sinks that wrap others. */
#ifndef HFV_RADIO_WRAP_WRAP_H
#define HFV_RADIO_WRAP_WRAP_H

#include "radio/sink.h"
#include "radio/source.h"

/* Opens a source that honours the options' `stall_s` and `reconnect`. With `awaited`, even the
 * first opening is tried until it works. NULL on failure. */
hfv_source *hfv_watched_source_open(hfv_source_opener *open_source, const char *name, bool awaited,
                                    const hfv_endpoint_options *options, hfv_error *error);
/* Reads a pipe on a thread, so that a read returns within 0.1 s even when a decoder is waiting for
 * the rest of a block. Any other source is given as it is. NULL on failure. */
hfv_source *hfv_read_ahead_open(hfv_source_opener *open_source, const char *name,
                                const hfv_endpoint_options *options, hfv_error *error);

/* These take over what they wrap, even when they fail, and pass on a NULL. */
hfv_source *hfv_source_stretch(hfv_source *whole, const hfv_endpoint_options *options,
                               hfv_error *error);
hfv_source *hfv_source_deskewed(hfv_source *inner, const hfv_endpoint_options *options,
                                hfv_error *error);
hfv_sink *hfv_sink_resampled(hfv_sink *inner, double rate_hz, hfv_error *error);

#endif
