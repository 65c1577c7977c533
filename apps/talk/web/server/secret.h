/* Files that only their owner may read. */
#ifndef HFV_APPS_TALK_WEB_SERVER_SECRET_H
#define HFV_APPS_TALK_WEB_SERVER_SECRET_H

#include "radio/error.h"

#include <stddef.h>

/* The file appears whole or not at all, and one that is there already stays. */
bool hfv_secret_keep(const char *path, const char *bytes, size_t count, hfv_error *error);

#endif
