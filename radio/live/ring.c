#include "radio/live/ring.h"

#include "dsp/maths.h"

#include <stdlib.h>
#include <string.h>

bool hfv_ring_init(hfv_ring *ring, size_t capacity, size_t width) {
    *ring = (hfv_ring){
        .data = calloc(capacity, width * sizeof(float)), .capacity = capacity, .width = width};
    return ring->data != NULL;
}

void hfv_ring_free(hfv_ring *ring) {
    free(ring->data);
    ring->data = NULL;
}

static uint64_t next_to_read(const hfv_ring *ring) {
    const uint64_t read = ring->read, discarded_until = ring->discarded_until;
    return read > discarded_until ? read : discarded_until;
}

size_t hfv_ring_level(const hfv_ring *ring) {
    const uint64_t from = next_to_read(ring); /* First, so that it cannot pass `written`. */
    return (size_t)(ring->written - from);
}

size_t hfv_ring_space(const hfv_ring *ring) {
    return ring->capacity - (size_t)(ring->written - ring->read);
}

size_t hfv_ring_write(hfv_ring *ring, const float *samples, size_t count) {
    count = hfv_min_size(count, hfv_ring_space(ring));
    for (size_t done = 0, part; done < count; done += part) {
        const size_t at = (size_t)((ring->written + done) % ring->capacity);
        part = hfv_min_size(count - done, ring->capacity - at);
        const size_t bytes = part * ring->width * sizeof(float);
        if (samples)
            memcpy(ring->data + at * ring->width, samples + done * ring->width, bytes);
        else
            memset(ring->data + at * ring->width, 0, bytes);
    }
    ring->written += count;
    return count;
}

void hfv_ring_discard(hfv_ring *ring) {
    ring->discarded_until = ring->written;
}

size_t hfv_ring_read(hfv_ring *ring, float *samples, size_t count) {
    const uint64_t from = next_to_read(ring);
    count = hfv_min_size(count, (size_t)(ring->written - from));
    for (size_t done = 0, part; done < count; done += part) {
        const size_t at = (size_t)((from + done) % ring->capacity);
        part = hfv_min_size(count - done, ring->capacity - at);
        memcpy(samples + done * ring->width, ring->data + at * ring->width,
               part * ring->width * sizeof(float));
    }
    ring->read = from + count;
    return count;
}
