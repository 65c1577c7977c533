/* A view with no face: the switch of --ptt-input keys for as long as it is held. */
#ifndef HFV_APPS_TALK_FOOTSWITCH_H
#define HFV_APPS_TALK_FOOTSWITCH_H

#include "apps/talk/view.h"

bool hfv_footswitch_is_wanted(const hfv_talk_settings *settings);
hfv_view *hfv_footswitch_open(hfv_desk *desk, hfv_error *error);

#endif
