/* The guard's work on the rig's dial. */
#ifndef HFV_RADIO_PTT_GUARD_DIAL_H
#define HFV_RADIO_PTT_GUARD_DIAL_H

#include "radio/ptt/line.h"

/* Answers all the requests that wait, without touching a rig that is keyed. False if it
 * failed to make a change. */
bool hfv_guard_serve_dial(hfv_hamlib_rig *rig, int socket, bool keyed);
/* Reads the dial afresh, as the knob may have moved since the last poll. Fails as a fault of
 * usage. */
bool hfv_guard_check_bands(hfv_hamlib_rig *rig, const hfv_bands *bands, hfv_error *error);

#endif
