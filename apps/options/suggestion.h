/* Finds the name that a mistyped one was most likely meant to be. */
#ifndef HFV_APPS_OPTIONS_SUGGESTION_H
#define HFV_APPS_OPTIONS_SUGGESTION_H

#include "radio/error.h"

#include <stddef.h>

typedef struct {
    const char *typed; /* Set this, and leave the rest zero. */
    const char *best;  /* NULL while nothing is near enough. */
    size_t distance;
} hfv_suggestion;

void hfv_suggestion_consider(hfv_suggestion *suggestion, const char *name);
/* Adds "did you mean" to `error` if there is a likely name, with `prefix` before it. Returns false,
 * as hfv_fail() does. */
bool hfv_suggestion_offer(const hfv_suggestion *suggestion, const char *prefix, hfv_error *error);

#endif
