/* The radio's frequency and mode. For the main thread only, and none of it but opening may block.
 */
#ifndef HFV_APPS_TALK_DIAL_H
#define HFV_APPS_TALK_DIAL_H

#include "apps/talk/engine/board.h"
#include "apps/talk/wiring.h"

typedef struct hfv_dial hfv_dial;

/* All three outlive it. The wiring's ports are NULL while a lost device is awaited. NULL on
 * failure. */
hfv_dial *hfv_dial_open(const hfv_talk_settings *settings, hfv_wiring *wiring, hfv_board *board,
                        hfv_error *error);
/* Called at each turn of the desk, and at once when the mode's knob has moved. It posts
 * HFV_EVENT_RIG at the start and on every change. */
void hfv_dial_attend(hfv_dial *dial, const hfv_talk_status *status);
/* The wiring's devices have been opened afresh. */
void hfv_dial_rewire(hfv_dial *dial);
hfv_dial_reading hfv_dial_read(const hfv_dial *dial);

/* Takes TUNE, TUNE_BY or SET_RIG. The desk gives none while it transmits. */
bool hfv_dial_order(hfv_dial *dial, const hfv_order *order, hfv_error *refusal);
/* Not while a change of sideband waits for the last transmission to end. */
bool hfv_dial_allows_keying(const hfv_dial *dial, hfv_error *refusal);

void hfv_dial_close(hfv_dial *dial); /* Accepts NULL. */

#endif
