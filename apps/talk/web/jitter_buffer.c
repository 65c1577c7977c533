#include "apps/talk/web/jitter_buffer.h"

#include <string.h>

static const double longest_burst_s = 1.5;

bool hfv_jitter_buffer_init(hfv_jitter_buffer *buffer, double rate_hz, double wait_s) {
    *buffer = (hfv_jitter_buffer){.wait = (size_t)(wait_s * rate_hz)};
    return hfv_ring_init(&buffer->ring, (size_t)(longest_burst_s * rate_hz), 1);
}

void hfv_jitter_buffer_write(hfv_jitter_buffer *buffer, const float *samples, size_t count) {
    hfv_ring_write(&buffer->ring, samples, count);
}

void hfv_jitter_buffer_read(hfv_jitter_buffer *buffer, float *samples, size_t count) {
    const bool playing = buffer->waited >= buffer->wait;
    const size_t given = hfv_ring_read(&buffer->ring, samples, playing ? count : 0);
    memset(samples + given, 0, (count - given) * sizeof *samples);
    if (given < count) buffer->waited = hfv_ring_level(&buffer->ring) ? buffer->waited + count : 0;
}

bool hfv_jitter_buffer_is_behind(const hfv_jitter_buffer *buffer) {
    return buffer->waited >= buffer->wait && hfv_ring_level(&buffer->ring) > 2 * buffer->wait;
}

void hfv_jitter_buffer_clear(hfv_jitter_buffer *buffer) {
    hfv_ring_discard(&buffer->ring);
    buffer->waited = 0;
}

void hfv_jitter_buffer_free(hfv_jitter_buffer *buffer) {
    hfv_ring_free(&buffer->ring);
}
