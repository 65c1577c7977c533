/* Changes some lines of the settings file, and leaves the rest as the user wrote them. */
#ifndef HFV_APPS_TALK_SETTINGS_UPDATE_H
#define HFV_APPS_TALK_SETTINGS_UPDATE_H

#include "apps/talk/settings_line.h"
#include "radio/error.h"

#include <stddef.h>

typedef struct {
    const char *name;  /* An option of talk, without its dashes. */
    const char *value; /* NULL turns its line, if it has one, into a comment. */
} hfv_setting_change;

/* Makes the file and its folder if need be. The file is replaced whole or not at all, and one in
 * UTF-16 becomes UTF-8. Values are checked only for whether a line can hold them. */
bool hfv_settings_update(const char *path, const hfv_setting_change *changes, size_t count,
                         hfv_error *error);

#endif
