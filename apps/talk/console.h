/* Works a station without the screen: orders are lines of standard input, and events are printed.
 */
#ifndef HFV_APPS_TALK_CONSOLE_H
#define HFV_APPS_TALK_CONSOLE_H

#include "apps/talk/desk.h"

/* Returns when it is time to close the desk. */
void hfv_console_run(hfv_desk *desk);

#endif
