/* Sound that comes unevenly, for a reader that cannot wait. After each silence it lets a little
 * gather before it gives any. For one thread at a time. */
#ifndef HFV_APPS_TALK_WEB_JITTER_BUFFER_H
#define HFV_APPS_TALK_WEB_JITTER_BUFFER_H

#include "radio/live/ring.h"

typedef struct {
    hfv_ring ring;
    size_t wait, waited; /* In samples. */
} hfv_jitter_buffer;

bool hfv_jitter_buffer_init(hfv_jitter_buffer *buffer, double rate_hz, double wait_s);
void hfv_jitter_buffer_write(hfv_jitter_buffer *buffer, const float *samples, size_t count);
/* Always fills `samples`, with silence if need be. */
void hfv_jitter_buffer_read(hfv_jitter_buffer *buffer, float *samples, size_t count);
/* It holds over twice what it waits for, so the reader should take more now. */
bool hfv_jitter_buffer_is_behind(const hfv_jitter_buffer *buffer);
void hfv_jitter_buffer_clear(hfv_jitter_buffer *buffer);
void hfv_jitter_buffer_free(hfv_jitter_buffer *buffer); /* Accepts a zeroed one. */

#endif
