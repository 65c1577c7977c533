/* The view for other programs: a Unix socket that takes lines, and gives events as JSON. */
#ifndef HFV_APPS_TALK_SOCKET_H
#define HFV_APPS_TALK_SOCKET_H

#include "apps/talk/view.h"

hfv_view *hfv_socket_open(hfv_desk *desk, hfv_error *error);

#endif
