/* The settings file: a line for each option, such as "call = N0CALL". */
#ifndef HFV_APPS_TALK_SETTINGS_FILE_H
#define HFV_APPS_TALK_SETTINGS_FILE_H

#include "apps/talk/settings.h"
#include "apps/talk/settings_line.h"

/* The settings point into it, so it must outlive them. */
typedef struct {
    hfv_path path;
    hfv_saved_setting saved[HFV_MAX_GIVEN_OPTIONS];
    size_t count;
    bool dropped_ptt; /* The command line named another radio. */
} hfv_settings_file;

/* Fills in what the command line left open. The usual file need not exist. Zero `file` first, and
 * free it even if this fails. */
bool hfv_settings_file_apply(hfv_settings_file *file, hfv_talk_settings *settings,
                             hfv_arguments *arguments, hfv_error *error);
void hfv_settings_file_free(hfv_settings_file *file);

#endif
