#include "radio/sink.h"

#include <math.h>

hfv_sink_request hfv_sink_request_for(double rate_hz) {
    return (hfv_sink_request){.rate_hz = rate_hz, .center_hz = NAN, .utc_s = NAN};
}

bool hfv_sink_write(hfv_sink *sink, const float *samples, size_t count) {
    if (!sink->failed && count > 0)
        sink->failed = !sink->ops->write(sink, samples, count, &sink->failure);
    return !sink->failed;
}

void hfv_sink_on_samples(void *sink, const float *samples, size_t count) {
    hfv_sink_write(sink, samples, count);
}

bool hfv_sink_finish(hfv_sink *sink, hfv_error *error) {
    if (!sink->failed) sink->failed = !sink->ops->finish(sink, &sink->failure);
    if (sink->failed) *error = sink->failure;
    return !sink->failed;
}

void hfv_sink_close(hfv_sink *sink) {
    if (sink) sink->ops->close(sink);
}
