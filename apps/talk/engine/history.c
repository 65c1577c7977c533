#include "apps/talk/engine/history.h"

#include "dsp/maths.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_KEPT = 16, CAPACITY = 180 * HFV_WIDE_SPEECH_RATE_HZ };

struct hfv_history {
    hfv_kept_speech kept[MOST_KEPT];
    unsigned latest;
    uint64_t written;
    int16_t samples[CAPACITY];
};

/* Every page is touched now, so that the listener never waits for memory. */
hfv_history *hfv_history_create(void) {
    hfv_history *history = malloc(sizeof *history);
    if (history) explicit_bzero(history, sizeof *history);
    return history;
}

void hfv_history_keep(hfv_history *history, unsigned id, hfv_speech_width width,
                      const float *speech, size_t count) {
    if (history->kept[history->latest].id != id) {
        history->latest = (history->latest + 1) % MOST_KEPT;
        history->kept[history->latest] = (hfv_kept_speech){id, width, history->written, 0};
    }
    for (size_t i = 0; i < count; i++)
        history->samples[history->written++ % CAPACITY] =
            (int16_t)lrintf(hfv_clampf(speech[i], -1, 1) * INT16_MAX);
    history->kept[history->latest].end = history->written;
    for (hfv_kept_speech *kept = history->kept; kept < history->kept + MOST_KEPT; kept++) {
        if (history->written - kept->first > CAPACITY) kept->first = history->written - CAPACITY;
        if (kept->first >= kept->end) kept->id = 0;
    }
}

hfv_kept_speech hfv_history_find(const hfv_history *history, unsigned id) {
    for (int i = 0; i < MOST_KEPT; i++)
        if (history->kept[i].id == id) return history->kept[i];
    return (hfv_kept_speech){0};
}

unsigned hfv_history_first_id(const hfv_history *history) {
    unsigned first = UINT_MAX;
    for (int i = 0; i < MOST_KEPT; i++)
        if (history->kept[i].id && history->kept[i].id < first) first = history->kept[i].id;
    return first;
}

size_t hfv_history_read(const hfv_history *history, hfv_kept_speech *kept, float *speech,
                        size_t capacity) {
    const size_t count = hfv_min_size(capacity, (size_t)(kept->end - kept->first));
    for (size_t i = 0; i < count; i++)
        speech[i] = (float)history->samples[kept->first++ % CAPACITY] / INT16_MAX;
    return count;
}

void hfv_history_destroy(hfv_history *history) {
    free(history);
}
