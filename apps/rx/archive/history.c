#include "apps/rx/archive/history.h"

#include "dsp/maths.h"

#include <stdlib.h>
#include <string.h>

/* A search looks 4 s back, and a weak signal may take longer still to be sure of. */
static const double wanted_s = 12;
static const double most_samples = 16e6; /* 128 MB of IQ. */

static size_t width_of(const hfv_history *history) {
    return history->iq ? 2 : 1;
}

bool hfv_history_start(hfv_history *history, double rate_hz, bool iq) {
    history->count = 0;
    if (history->ring && history->rate_hz == rate_hz && history->iq == iq) return true;
    free(history->ring);
    *history = (hfv_history){
        .rate_hz = rate_hz, .iq = iq, .capacity = (size_t)fmin(wanted_s * rate_hz, most_samples)};
    history->ring = malloc(history->capacity * width_of(history) * sizeof(float));
    return history->ring != NULL;
}

void hfv_history_push(hfv_history *history, const float *samples, size_t count) {
    const size_t width = width_of(history);
    while (count > 0) {
        const size_t place = history->count % history->capacity,
                     part = hfv_min_size(count, history->capacity - place);
        memcpy(history->ring + place * width, samples, part * width * sizeof *samples);
        history->count += part;
        samples += part * width;
        count -= part;
    }
}

uint64_t hfv_history_oldest(const hfv_history *history, size_t coming) {
    const uint64_t count = history->count + coming;
    return count > history->capacity ? count - history->capacity : 0;
}

const float *hfv_history_at(const hfv_history *history, uint64_t position, uint64_t end,
                            size_t *count) {
    const size_t place = position % history->capacity;
    *count = hfv_min_size((size_t)(end - position), history->capacity - place);
    return history->ring + place * width_of(history);
}

void hfv_history_release(hfv_history *history) {
    free(history->ring);
    *history = (hfv_history){0};
}
