/* The settings file as it stands, and the changes that the user has asked for so far. */
#ifndef HFV_APPS_SETUP_DRAFT_H
#define HFV_APPS_SETUP_DRAFT_H

#include "apps/setup/prompt.h"
#include "apps/talk/settings_file.h"
#include "apps/talk/settings_update.h"

enum { HFV_MOST_CHANGES = 32 };

typedef struct {
    const char *path;
    hfv_settings_file file;
    hfv_setting_change changes[HFV_MOST_CHANGES];
    hfv_answer values[HFV_MOST_CHANGES];
    size_t count;
} hfv_draft;

/* A file that is missing is empty, and one with a wrong line is read as far as it can be: false
 * tells of that. Free it either way. */
bool hfv_draft_open(hfv_draft *draft, const char *path, hfv_error *error);
void hfv_draft_free(hfv_draft *draft);

/* `otherwise` if it is not set. A switch with no value is "yes". */
const char *hfv_draft_get(const hfv_draft *draft, const char *name, const char *otherwise);
/* `name` must be a literal, and a NULL `value` unsets it. Fails, with no change, on a value that
 * talk's option would refuse. */
bool hfv_draft_set(hfv_draft *draft, const char *name, const char *value, hfv_error *error);
/* Asks until the answer can be set. With `nothing` as the answer, if that is not NULL, it is unset.
 */
bool hfv_draft_ask(hfv_draft *draft, const char *name, const char *question, const char *nothing);
/* Whether that change leaves the file otherwise than it was. */
bool hfv_draft_differs(const hfv_draft *draft, const hfv_setting_change *change);

/* What talk would make of it, as far as single options go. They point into the draft. */
void hfv_draft_settings(const hfv_draft *draft, hfv_talk_settings *settings);
/* Whether talk would start on the file at `path`, as far as can be told without its devices. */
bool hfv_settings_file_is_sound(const char *path, hfv_error *error);

#endif
