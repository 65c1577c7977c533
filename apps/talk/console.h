/* The view without a terminal: orders are lines of standard input, and trouble is printed. */
#ifndef HFV_APPS_TALK_CONSOLE_H
#define HFV_APPS_TALK_CONSOLE_H

#include "apps/talk/view.h"

hfv_view *hfv_console_open(hfv_desk *desk, hfv_error *error);

#endif
