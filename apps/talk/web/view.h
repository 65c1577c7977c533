/* The browser station, as a view of the desk. */
#ifndef HFV_APPS_TALK_WEB_VIEW_H
#define HFV_APPS_TALK_WEB_VIEW_H

#include "apps/talk/view.h"

bool hfv_web_is_wanted(const hfv_talk_settings *settings);
hfv_view *hfv_web_open(hfv_desk *desk, hfv_error *error);

#endif
