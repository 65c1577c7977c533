#include "apps/sim/sample_buffer.h"

#include "dsp/maths.h"
#include "dsp/resampler.h"

#include <stdlib.h>
#include <string.h>

void hfv_sample_buffer_append(void *user, const float *samples, size_t count) {
    hfv_sample_buffer *buffer = user;
    const size_t sample_bytes = (buffer->iq ? 2 : 1) * sizeof(float);
    if (buffer->full) return;
    if (buffer->limit && count > buffer->limit - buffer->count) {
        count = buffer->limit - buffer->count;
        buffer->full = true;
    }
    if (count == 0) return;
    if (buffer->count + count > buffer->capacity) {
        const size_t capacity = 2 * (buffer->count + count);
        float *grown = realloc(buffer->samples, capacity * sample_bytes);
        if (!grown) {
            buffer->full = true;
            return;
        }
        buffer->samples = grown;
        buffer->capacity = capacity;
    }
    char *end = (char *)buffer->samples + buffer->count * sample_bytes;
    if (samples)
        memcpy(end, samples, count * sample_bytes);
    else
        memset(end, 0, count * sample_bytes);
    buffer->count += count;
}

void hfv_sample_buffer_resize(hfv_sample_buffer *buffer, size_t count) {
    buffer->count = hfv_min_size(buffer->count, count);
    hfv_sample_buffer_append(buffer, NULL, count - buffer->count);
}

bool hfv_sample_buffer_excerpt(const hfv_sample_buffer *all, double rate_hz, hfv_span span,
                               double out_rate_hz, hfv_sample_buffer *out) {
    const hfv_resampler_config config = {.in_rate_hz = rate_hz,
                                         .out_rate_hz = out_rate_hz,
                                         .on_samples = hfv_sample_buffer_append,
                                         .user = out};
    hfv_resampler *resampler;
    if (hfv_resampler_create(&config, &resampler) != HFV_OK) return false;
    for (size_t at = span.first, end = at + span.count; at < end;) {
        const size_t count = hfv_min_size(end - at, all->count - at % all->count);
        hfv_resampler_push(resampler, all->samples + at % all->count, count);
        at += count;
    }
    hfv_resampler_finish(resampler);
    hfv_resampler_destroy(resampler);
    return !out->full;
}

bool hfv_sample_buffer_measure(const hfv_sample_buffer *buffer, double rate_hz,
                               hfv_signal_power *power) {
    hfv_meter *meter = hfv_meter_create(rate_hz, buffer->iq);
    if (!meter) return false;
    hfv_meter_push(meter, buffer->samples, buffer->count);
    *power = hfv_meter_read(meter, INFINITY);
    hfv_meter_destroy(meter);
    return true;
}
