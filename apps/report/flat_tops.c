#include "apps/report/flat_tops.h"

#include "dsp/maths.h"

enum { MOST_LOOKS_A_SECOND = 8000 };
enum { MEMORY_LOOKS = 2 * MOST_LOOKS_A_SECOND }; /* Of a peak that is not reached again. */
/* The top level of a coarsely quantised sine has up to 2.4 times the samples of the next. */
enum { LEAST_HEAP_RATIO = 3, LEAST_HEAP = 16 };
/* As shares of the peak. The first allows for dither. */
static const float top_width = 1.0f / 1024, bin_width = 1.0f / 64;

void hfv_flat_tops_start(hfv_flat_tops *tops, double rate_hz, bool iq) {
    *tops = (hfv_flat_tops){.iq = iq, .stride = (size_t)ceil(rate_hz / MOST_LOOKS_A_SECOND)};
}

static bool is_heaped(const hfv_top *top) {
    for (size_t i = 0; i < HFV_SHOULDER_BINS; i++)
        if (top->shoulder[i] == 0 || top->at_peak <= LEAST_HEAP_RATIO * top->shoulder[i])
            return false;
    return top->at_peak >= LEAST_HEAP;
}

static bool is_clipped(hfv_top *top, float size, uint64_t now) {
    if (size > top->peak * (1 + top_width) || now - top->reached_at > MEMORY_LOOKS)
        *top = (hfv_top){.peak = size, .reached_at = now};
    if (size <= top->peak * (1 - HFV_SHOULDER_BINS * bin_width)) return false;
    const float depth = 1 - size / top->peak;
    if (depth > top_width) {
        top->shoulder[hfv_min_size((size_t)(depth / bin_width), HFV_SHOULDER_BINS - 1)]++;
        return false;
    }
    top->reached_at = now;
    top->at_peak++;
    return is_heaped(top);
}

size_t hfv_flat_tops_push(hfv_flat_tops *tops, const float *samples, size_t count) {
    size_t clipped = 0, at = tops->skip;
    for (; at < count; at += tops->stride) {
        float value = samples[tops->iq ? 2 * at : at];
        if (tops->iq && fabsf(samples[2 * at + 1]) > fabsf(value)) value = samples[2 * at + 1];
        clipped += is_clipped(&tops->sides[value < 0], fabsf(value), ++tops->looks);
    }
    tops->skip = at - count;
    return clipped * tops->stride;
}
