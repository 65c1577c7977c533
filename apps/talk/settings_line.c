#include "apps/talk/settings_line.h"

#include "dsp/maths.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char blanks[] = " \t";

bool hfv_settings_usual_path(hfv_path *path) {
    const char *folder = getenv("XDG_CONFIG_HOME"), *home = getenv("HOME");
    const bool stated = folder && *folder;
    if (!stated && !(home && *home)) return false;
    return snprintf(path->text, sizeof path->text, "%s%s/hfvoice/talk.conf", stated ? folder : home,
                    stated ? "" : "/.config") < (int)sizeof path->text;
}

/* Gives what lies between the quotes that begin `value`, or NULL if there are none. */
static char *unquote(char *value) {
    static const char *const pairs[][2] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}};
    for (size_t i = 0; i < HFV_COUNT(pairs); i++) {
        const size_t length = strlen(pairs[i][0]);
        char *end =
            strncmp(value, pairs[i][0], length) ? NULL : strstr(value + length, pairs[i][1]);
        if (!end) continue;
        const char *rest = end + length + strspn(end + length, blanks);
        if (*rest && *rest != '#') return NULL;
        *end = '\0';
        return value + length;
    }
    return NULL;
}

/* A comment's # stands alone, since cards have names such as "CODEC #2". */
static void cut_comment(char *value) {
    char *end = value;
    while (*end && !(*end == '#' && strchr(blanks, end[1]) &&
                     (end == value || isblank((unsigned char)end[-1]))))
        end++;
    while (end > value && isblank((unsigned char)end[-1])) end--;
    *end = '\0';
}

void hfv_saved_setting_split(hfv_saved_setting *setting) {
    char *name_end = setting->name + strcspn(setting->name, " \t=:");
    char *value = name_end + strspn(name_end, blanks);
    const bool has_sign = *value == '=' || *value == ':';
    if (has_sign) value += 1 + strspn(value + 1, blanks);
    char *quoted = unquote(value);
    if (!quoted) cut_comment(value);
    setting->value = quoted ? quoted : has_sign || *value ? value : NULL;
    *name_end = '\0';
    for (char *letter = setting->name; *letter; letter++)
        *letter = (char)(*letter == '_' ? '-' : tolower((unsigned char)*letter));
}

const char *hfv_home_in(const char *path) {
    return path && strncmp(path, "~/", 2) == 0 ? getenv("HOME") : NULL;
}
