#include "apps/talk/settings_file.h"

#include "dsp/maths.h"
#include "radio/io/text_reader.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool find_usual_file(hfv_path *path) {
    return hfv_settings_usual_path(path) &&
           (access(path->text, F_OK) == 0 || (errno != ENOENT && errno != ENOTDIR));
}

static const hfv_saved_setting *find(const hfv_settings_file *file, const char *name) {
    for (size_t i = 0; i < file->count; i++)
        if (strcmp(file->saved[i].name, name) == 0) return &file->saved[i];
    return NULL;
}

static bool is_about(const char *name, const char *subject) {
    return strncmp(name, subject, strlen(subject)) == 0;
}

static bool is_for_one_radio(const char *name) {
    return !strcmp(name, "tx-gain") || !strcmp(name, "tune") || is_about(name, "rig");
}

static void expand_home(hfv_saved_setting *setting) {
    const char *home = hfv_home_in(setting->value);
    char *both;
    if (!home || asprintf(&both, "%s%c%s%s", setting->name, 0, home, setting->value + 1) < 0)
        return;
    free(setting->name);
    setting->name = both;
    setting->value = both + strlen(both) + 1;
}

static bool keep_line(hfv_settings_file *file, const hfv_text_reader *reader, hfv_error *error) {
    const char *line = reader->line;
    if (*line == '#' || *line == ';' || strcasecmp(line, "[talk]") == 0) return true;
    if (file->count == HFV_COUNT(file->saved))
        return hfv_text_reader_fail(reader, error, "there are too many settings");
    hfv_saved_setting setting = {.name = strdup(line + strspn(line, "-")), .line = reader->number};
    if (!setting.name) return hfv_fail(error, "out of memory");
    hfv_saved_setting_split(&setting);
    expand_home(&setting);
    const hfv_saved_setting *earlier = find(file, setting.name);
    const hfv_option *option = hfv_option_named(hfv_talk_groups, setting.name);
    file->saved[file->count++] = setting;
    if (!*setting.name) return hfv_text_reader_fail(reader, error, "it should be NAME = VALUE");
    if (!strcmp(setting.name, "config") || !strcmp(setting.name, "no-config"))
        return hfv_text_reader_fail(reader, error, "%s is for the command line", setting.name);
    return !earlier || !option || option->repeats ||
           hfv_text_reader_fail(reader, error, "%s was set already, on line %lu", setting.name,
                                earlier->line);
}

static bool read_lines(hfv_settings_file *file, const hfv_talk_settings *settings,
                       hfv_error *error) {
    hfv_text_reader reader;
    if (!hfv_text_reader_open(&reader, settings->file, &settings->endpoint, error)) return false;
    hfv_read_status status;
    while ((status = hfv_text_reader_next(&reader, error)) == HFV_READ_OK)
        if (!keep_line(file, &reader, error)) break;
    error->usage = status == HFV_READ_OK; /* A wrong line is as a wrong option. */
    hfv_text_reader_close(&reader);
    return status == HFV_READ_END;
}

/* Whether the command line's `given` is something else than the file has for it. */
static bool departs(const char *given, const hfv_saved_setting *saved) {
    return given && !(saved && saved->value && strcmp(given, saved->value) == 0);
}

static bool names_another_radio(const hfv_settings_file *file, const hfv_talk_settings *settings) {
    const hfv_saved_setting *both = find(file, "radio"), *in = find(file, "radio-in"),
                            *out = find(file, "radio-out");
    return departs(settings->radio_in ? settings->radio_in : settings->radio, in ? in : both) ||
           departs(settings->radio_out ? settings->radio_out : settings->radio, out ? out : both);
}

/* Options that fill the same field, or shut each other out. */
static bool has_given_rival(const hfv_arguments *arguments, const char *name) {
    static const char *const rivals[][2] = {
        {"mode", "codec"},     {"codec", "mode"},      {"call", "mi"},      {"mi", "call"},
        {"radio-in", "radio"}, {"radio-out", "radio"}, {"profile", "path"}, {"path", "profile"}};
    for (size_t i = 0; i < HFV_COUNT(rivals); i++)
        if (!strcmp(name, rivals[i][0]) && hfv_arguments_given(arguments, rivals[i][1]))
            return true;
    return false;
}

static bool apply(hfv_settings_file *file, hfv_talk_settings *settings, hfv_arguments *arguments,
                  hfv_error *error) {
    const char *given_ptt = settings->endpoint.devices.ptt.spelling;
    const bool other_radio = names_another_radio(file, settings);
    const bool drops_ptt =
        given_ptt ? departs(given_ptt, find(file, "ptt")) && find(file, "ptt") : other_radio;
    const bool other_rig =
        departs(settings->endpoint.devices.ptt.rig, find(file, "rig")) && find(file, "rig");
    file->dropped_ptt = drops_ptt && !given_ptt && find(file, "ptt");
    for (size_t i = 0; i < file->count; i++) {
        const hfv_saved_setting *setting = &file->saved[i];
        const bool is_dropped = (drops_ptt && is_about(setting->name, "ptt") &&
                                 !(given_ptt && is_about(setting->name, "ptt-input"))) ||
                                (other_rig && is_about(setting->name, "rig")) ||
                                (other_radio && is_for_one_radio(setting->name)) ||
                                has_given_rival(arguments, setting->name);
        if (is_dropped && hfv_option_named(hfv_talk_groups, setting->name)) continue;
        if (!hfv_arguments_set_default(arguments, setting->name, setting->value, error))
            return hfv_fail_usage(error, "%s, line %lu: %s", settings->file, setting->line,
                                  error->text);
    }
    return true;
}

bool hfv_settings_file_apply(hfv_settings_file *file, hfv_talk_settings *settings,
                             hfv_arguments *arguments, hfv_error *error) {
    if (settings->no_file)
        return hfv_arguments_refuse(arguments, "config", "and --no-config contradict each other",
                                    error);
    if (!settings->file && !find_usual_file(&file->path)) return true;
    if (!settings->file) settings->file = file->path.text;
    if (strcmp(settings->file, "-") == 0)
        return hfv_fail_usage(error, "--config takes a file: standard input is for keying");
    return read_lines(file, settings, error) && apply(file, settings, arguments, error);
}

void hfv_settings_file_free(hfv_settings_file *file) {
    for (size_t i = 0; i < file->count; i++) free(file->saved[i].name);
}
