/* Finds clipping at any level, as when a later stage has turned the signal down.
 *
 * Clipping heaps samples on the input's own peak, above a thin and unbroken spread just below it.
 * A tone's samples thicken towards its peak, or else leave gaps, as do those of few bits. */
#ifndef HFV_APPS_REPORT_FLAT_TOPS_H
#define HFV_APPS_REPORT_FLAT_TOPS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { HFV_SHOULDER_BINS = 8 };

typedef struct {
    float peak;
    uint64_t reached_at, at_peak, shoulder[HFV_SHOULDER_BINS];
} hfv_top;

typedef struct {
    bool iq;
    size_t stride, skip; /* A fast input is only sampled. */
    uint64_t looks;
    hfv_top sides[2]; /* The two signs may clip at different levels. */
} hfv_flat_tops;

void hfv_flat_tops_start(hfv_flat_tops *tops, double rate_hz, bool iq);
/* Gives about how many of these are clipped; in IQ, how many pairs. */
size_t hfv_flat_tops_push(hfv_flat_tops *tops, const float *samples, size_t count);

#endif
