/* Puts streams of records that are written side by side one after another. The first lane that is
 * still open passes straight through, and later ones wait in a temporary file, so that memory does
 * not grow with their length. Different threads may write to different lanes. */
#ifndef HFV_APPS_RX_SEQUENCER_H
#define HFV_APPS_RX_SEQUENCER_H

#include "radio/error.h"

#include <stddef.h>

enum { HFV_MAX_RECORD_BYTES = 2048 };

typedef struct hfv_sequencer hfv_sequencer;

/* Called for one record at a time. `record` is aligned for any type. */
typedef void hfv_record_fn(void *user, const void *record, size_t size);

/* NULL if memory ran out. */
hfv_sequencer *hfv_sequencer_create(hfv_record_fn *deliver, void *user);
/* Lanes count from 0, and none may be left out. */
void hfv_sequencer_put(hfv_sequencer *sequencer, size_t lane, const void *record, size_t size);
void hfv_sequencer_close_lane(hfv_sequencer *sequencer, size_t lane);
/* False if a record has been lost. */
bool hfv_sequencer_check(hfv_sequencer *sequencer, hfv_error *error);
void hfv_sequencer_destroy(hfv_sequencer *sequencer); /* Accepts NULL. */

#endif
