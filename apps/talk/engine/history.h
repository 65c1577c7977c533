/* The speech of the last few transmissions heard, kept in a fixed amount of memory for replay. */
#ifndef HFV_APPS_TALK_ENGINE_HISTORY_H
#define HFV_APPS_TALK_ENGINE_HISTORY_H

#include "apps/talk/engine/mode.h"

#include <stddef.h>

typedef struct {
    unsigned id; /* 0 for none. */
    hfv_speech_width width;
    uint64_t first, end; /* Among all the samples ever kept. */
} hfv_kept_speech;

typedef struct hfv_history hfv_history;

hfv_history *hfv_history_create(void); /* NULL without memory. */
/* A new `id` begins a transmission. The oldest speech gives way. */
void hfv_history_keep(hfv_history *history, unsigned id, hfv_speech_width width,
                      const float *speech, size_t count);
hfv_kept_speech hfv_history_find(const hfv_history *history, unsigned id);
unsigned hfv_history_first_id(const hfv_history *history); /* UINT_MAX if it is empty. */
/* Gives up to `capacity` samples from the start of `kept`, and moves that on. */
size_t hfv_history_read(const hfv_history *history, hfv_kept_speech *kept, float *speech,
                        size_t capacity);
void hfv_history_destroy(hfv_history *history); /* Accepts NULL. */

#endif
