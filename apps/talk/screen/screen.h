/* Works a station from a terminal screen. */
#ifndef HFV_APPS_TALK_SCREEN_SCREEN_H
#define HFV_APPS_TALK_SCREEN_SCREEN_H

#include "apps/talk/desk.h"

/* Returns when it is time to close the desk, with the terminal restored. False if it could not
 * begin. */
bool hfv_screen_run(hfv_desk *desk, hfv_error *error);

#endif
