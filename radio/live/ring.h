/* A queue of samples between one writing thread and one reading thread, without locks. */
#ifndef HFV_RADIO_LIVE_RING_H
#define HFV_RADIO_LIVE_RING_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    float *data;
    size_t capacity, width;           /* In samples, and the floats in each. */
    _Atomic uint64_t written, read;   /* Since the start. */
    _Atomic uint64_t discarded_until; /* The reader passes over what was written before this. */
} hfv_ring;

bool hfv_ring_init(hfv_ring *ring, size_t capacity, size_t width);
void hfv_ring_free(hfv_ring *ring);

/* The samples waiting to be read. */
size_t hfv_ring_level(const hfv_ring *ring);

/* For the writer. Writing takes what fits, and NULL stands for silence. */
size_t hfv_ring_space(const hfv_ring *ring);
size_t hfv_ring_write(hfv_ring *ring, const float *samples, size_t count);
void hfv_ring_discard(hfv_ring *ring);

/* For the reader. Gives what there is. */
size_t hfv_ring_read(hfv_ring *ring, float *samples, size_t count);

#endif
