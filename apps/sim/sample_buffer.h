/* Samples held in memory. Start it zeroed, and free `samples`. */
#ifndef HFV_APPS_SIM_SAMPLE_BUFFER_H
#define HFV_APPS_SIM_SAMPLE_BUFFER_H

#include "channel/meter.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    float *samples;
    size_t count, capacity; /* In pairs, if `iq`. */
    size_t limit;           /* The most to hold, or zero for no limit. */
    bool iq;
    bool full; /* The limit was passed or memory ran out, and it takes no more. */
} hfv_sample_buffer;

/* An hfv_samples_fn whose `user` is the buffer. NULL `samples` appends silence. */
void hfv_sample_buffer_append(void *user, const float *samples, size_t count);
/* Cuts it short, or adds silence. */
void hfv_sample_buffer_resize(hfv_sample_buffer *buffer, size_t count);

typedef struct {
    size_t first, count;
} hfv_span;

/* These two give false without memory. */

/* Appends a span of the audio `all`, which starts over when it runs out, at another rate. */
bool hfv_sample_buffer_excerpt(const hfv_sample_buffer *all, double rate_hz, hfv_span span,
                               double out_rate_hz, hfv_sample_buffer *out);
bool hfv_sample_buffer_measure(const hfv_sample_buffer *buffer, double rate_hz,
                               hfv_signal_power *power);

#endif
