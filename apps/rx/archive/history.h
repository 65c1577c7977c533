/* The latest samples of a stream. A transmission is known of only seconds after it began. */
#ifndef HFV_APPS_RX_ARCHIVE_HISTORY_H
#define HFV_APPS_RX_ARCHIVE_HISTORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    double rate_hz;
    bool iq;
    size_t capacity; /* In samples, as are all counts and positions. */
    uint64_t count;  /* Pushed so far. */
    float *ring;
} hfv_history;

/* Starts a zeroed one, or starts one afresh. False without memory. */
bool hfv_history_start(hfv_history *history, double rate_hz, bool iq);
void hfv_history_push(hfv_history *history, const float *samples, size_t count);
/* The oldest position that is still held once `coming` more have been pushed. */
uint64_t hfv_history_oldest(const hfv_history *history, size_t coming);
/* The samples from a `position` that is held, and how many of them lie together, up to `end`. */
const float *hfv_history_at(const hfv_history *history, uint64_t position, uint64_t end,
                            size_t *count);
void hfv_history_release(hfv_history *history);

#endif
