/* `hfvoice demo --web`: a station for a browser, with a simulated path for a radio. */
#ifndef HFV_APPS_DEMO_STATION_H
#define HFV_APPS_DEMO_STATION_H

#include "apps/exit_status.h"
#include "radio/error.h"

/* Runs until it is interrupted. `speech` is a file for the voice keyer, or NULL. */
hfv_exit_status hfv_demo_station_run(const char *address, const char *speech, hfv_error *error);

#endif
