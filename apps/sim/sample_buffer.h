/* Samples held in memory. Start it zeroed, and free `samples`. */
#ifndef HFV_APPS_SIM_SAMPLE_BUFFER_H
#define HFV_APPS_SIM_SAMPLE_BUFFER_H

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

#endif
