/* Reads a file of speech for the voice keyer. */
#ifndef HFV_APPS_TALK_KEYER_MESSAGE_H
#define HFV_APPS_TALK_KEYER_MESSAGE_H

#include "apps/talk/engine/order.h"
#include "apps/talk/settings.h"

/* At the speech rate of `mode`, for the caller to free. NULL on failure. */
hfv_message *hfv_message_load(const char *path, hfv_mode mode, const hfv_talk_settings *settings,
                              hfv_error *error);

#endif
