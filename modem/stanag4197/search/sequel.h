/* Finds out what follows a good preamble: the voice frames that were expected, which takes two of
 * them; frames under another reading, or under none; or data on the 16 tones. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_SEQUEL_H
#define HFV_MODEM_STANAG4197_SEARCH_SEQUEL_H

#include "modem/stanag4197/search/preamble.h"

typedef enum {
    HFV_SEQUEL_PENDING,
    HFV_SEQUEL_EXPECTED, /* The preamble's own lock stands, or nothing better can be told. */
    HFV_SEQUEL_OTHER,
    HFV_SEQUEL_DATA
} hfv_sequel_kind;

typedef struct hfv_sequel hfv_sequel;

/* NULL without memory. */
hfv_sequel *hfv_sequel_create(const hfv_baseband *baseband, const hfv_expectation *expected);
void hfv_sequel_destroy(hfv_sequel *sequel); /* Accepts NULL. */

/* False if the preamble is too weak for anything to be told. */
bool hfv_sequel_start(hfv_sequel *sequel, const hfv_preamble *preamble);
/* Looks at what has come, up to the sample `limit`. With a finite limit it always decides. */
hfv_sequel_kind hfv_sequel_run(hfv_sequel *sequel, double limit);
/* While pending: whether it hears something that it may yet explain. */
bool hfv_sequel_has_clue(const hfv_sequel *sequel);

/* The preamble, with what was found. For data, its lock is on the last dummy frame. */
const hfv_preamble *hfv_sequel_preamble(const hfv_sequel *sequel);

#endif
