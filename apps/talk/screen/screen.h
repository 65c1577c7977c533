/* The view on a terminal. */
#ifndef HFV_APPS_TALK_SCREEN_SCREEN_H
#define HFV_APPS_TALK_SCREEN_SCREEN_H

#include "apps/talk/view.h"

/* Closing it restores the terminal. */
hfv_view *hfv_screen_open(hfv_desk *desk, hfv_error *error);

#endif
