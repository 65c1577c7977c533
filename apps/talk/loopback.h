/* A radio that gives back what is sent to it, through the simulated channel. */
#ifndef HFV_APPS_TALK_LOOPBACK_H
#define HFV_APPS_TALK_LOOPBACK_H

#include "apps/talk/settings.h"
#include "radio/live/port.h"

/* Close `*out` before `*in`, even after a failure; either may be left NULL. */
bool hfv_loopback_open(const hfv_talk_settings *settings, hfv_port **in, hfv_port **out,
                       hfv_error *error);

/* The rest take the `in` port, and are for one thread. */

typedef struct {
    double snr_db, spread_hz, offset_hz;
} hfv_loopback_path;

hfv_loopback_path hfv_loopback_path_of(hfv_port *in);
void hfv_loopback_steer(hfv_port *in, hfv_loopback_path path);
/* What is sent while it holds, for up to a minute, comes back afterwards. */
void hfv_loopback_hold(hfv_port *in, bool holding);

#endif
