#include "apps/sim/sample_buffer.h"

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
