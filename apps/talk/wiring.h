/* Opens a station's endpoints as ports of audio, and its PTT. For the main thread only. */
#ifndef HFV_APPS_TALK_WIRING_H
#define HFV_APPS_TALK_WIRING_H

#include "apps/talk/settings.h"
#include "radio/live/port.h"
#include "radio/ptt/ptt.h"
#include "radio/source.h"

typedef struct {
    hfv_port *radio_in, *speaker;
    hfv_port *microphone, *radio_out; /* These and the PTT are NULL if the station only listens. */
    hfv_ptt *ptt;
    hfv_source_info tuned_to; /* Its name, dial, sideband and start, for reports. */
} hfv_wiring;

/* No file is changed yet. Close it even if this fails. */
bool hfv_wiring_open(hfv_wiring *wiring, const hfv_talk_settings *settings, hfv_error *error);
/* Outputs that are files begin to be written. */
void hfv_wiring_start(hfv_wiring *wiring);
/* Closes the PTT first, as a device may be slow to close. Prints what goes wrong. */
bool hfv_wiring_close(hfv_wiring *wiring);

#endif
