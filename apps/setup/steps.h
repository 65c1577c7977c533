/* The parts of `hfvoice setup`, in order. Each gives false if the user has left. */
#ifndef HFV_APPS_SETUP_STEPS_H
#define HFV_APPS_SETUP_STEPS_H

#include "apps/setup/draft.h"

bool hfv_setup_sound(hfv_draft *draft);  /* The radio, the microphone and the speaker. */
bool hfv_setup_levels(hfv_draft *draft); /* It changes nothing, and plays nothing. */
bool hfv_setup_keying(hfv_draft *draft); /* The PTT and the control port. */
/* Keys only if it is told to. Sets `again` if the user wants to choose anew. A rig that may still
 * be transmitting ends the setup, with that as the error. */
bool hfv_setup_trial(hfv_draft *draft, bool *again, hfv_error *error);

/* Where the radio's signal comes from, and where it goes. NULL if not set. */
static inline const char *hfv_draft_radio(const hfv_draft *draft, bool output) {
    return hfv_draft_get(draft, output ? "radio-out" : "radio-in",
                         hfv_draft_get(draft, "radio", NULL));
}

#endif
