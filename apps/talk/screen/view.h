/* Draws the whole screen, at whatever size it now has. */
#ifndef HFV_APPS_TALK_SCREEN_VIEW_H
#define HFV_APPS_TALK_SCREEN_VIEW_H

#include "apps/talk/desk.h"
#include "apps/talk/screen/logbook.h"
#include "apps/talk/screen/waterfall.h"

/* `alarm` is shown in place of the station's state, unless it is NULL. */
void hfv_view_draw(const hfv_desk *desk, const hfv_screen_waterfall *waterfall,
                   const hfv_logbook *book, const char *alarm);

#endif
