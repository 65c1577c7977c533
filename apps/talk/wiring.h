/* Opens a station's endpoints as ports of audio, and its PTT. For the main thread only. */
#ifndef HFV_APPS_TALK_WIRING_H
#define HFV_APPS_TALK_WIRING_H

#include "apps/talk/settings.h"
#include "radio/live/port.h"
#include "radio/ptt/rig.h"

typedef struct {
    hfv_port *radio_in, *speaker;
    hfv_port *microphone, *radio_out; /* These and the PTT are NULL if the station only listens. */
    hfv_ptt *ptt;
    hfv_rig *rig; /* NULL without a control port. */
    struct {
        const char *radio_in, *speaker, *microphone, *radio_out;
    } opened_as;
} hfv_wiring;

/* No file is changed yet. Close it even if this fails. */
bool hfv_wiring_open(hfv_wiring *wiring, const hfv_talk_settings *settings, hfv_error *error);
/* Closes the ports that are devices, or that the settings no longer name, and leaves them NULL.
 * False if one of the others has failed, which no reopening can mend. */
bool hfv_wiring_unplug(hfv_wiring *wiring, const hfv_talk_settings *settings);
/* Opens those again: all of them, or none. */
bool hfv_wiring_replug(hfv_wiring *wiring, const hfv_talk_settings *settings, hfv_error *error);
/* Outputs that are files begin to be written. */
void hfv_wiring_start(hfv_wiring *wiring);
/* Closes the PTT first, as a device may be slow to close. Prints what goes wrong. */
bool hfv_wiring_close(hfv_wiring *wiring);

#endif
