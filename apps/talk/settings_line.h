/* What reading and updating the settings file share: its place, and the form of a line. */
#ifndef HFV_APPS_TALK_SETTINGS_LINE_H
#define HFV_APPS_TALK_SETTINGS_LINE_H

#include "radio/io/path.h"

typedef struct {
    char *name, *value; /* One allocation. The value is NULL where the line has none. */
    unsigned long line;
} hfv_saved_setting;

/* The file need not exist. False if the user has no home. */
bool hfv_settings_usual_path(hfv_path *path);
/* What the shell would put for the ~ that `path` begins with; NULL if it would put nothing. */
const char *hfv_home_in(const char *path);
/* Cuts up the line that `name` holds. Takes "name = value", "name: value", "name value" and
 * "NAME_OF_IT=value" alike. */
void hfv_saved_setting_split(hfv_saved_setting *setting);

#endif
