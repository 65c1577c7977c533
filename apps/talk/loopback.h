/* A radio that gives back what is sent to it, through the simulated channel. */
#ifndef HFV_APPS_TALK_LOOPBACK_H
#define HFV_APPS_TALK_LOOPBACK_H

#include "apps/talk/settings.h"
#include "radio/live/port.h"

/* Close `*out` before `*in`, even after a failure; either may be left NULL. */
bool hfv_loopback_open(const hfv_talk_settings *settings, hfv_port **in, hfv_port **out,
                       hfv_error *error);

#endif
