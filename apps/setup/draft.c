#include "apps/setup/draft.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static hfv_arguments start_settings(hfv_talk_settings *settings) {
    memset(settings, 0, sizeof *settings);
    hfv_talk_settings_init(settings);
    return (hfv_arguments){.groups = hfv_talk_groups, .settings = settings};
}

static bool read_file(hfv_settings_file *file, const char *path, bool check, hfv_error *error) {
    hfv_talk_settings settings;
    hfv_arguments arguments = start_settings(&settings);
    settings.file = path;
    return hfv_settings_file_apply(file, &settings, &arguments, error) &&
           (!check || hfv_talk_settings_check(&settings, &arguments, error));
}

bool hfv_draft_open(hfv_draft *draft, const char *path, hfv_error *error) {
    *draft = (hfv_draft){.path = path};
    return (access(path, F_OK) != 0 && errno == ENOENT) ||
           read_file(&draft->file, path, false, error);
}

void hfv_draft_free(hfv_draft *draft) {
    hfv_settings_file_free(&draft->file);
}

bool hfv_settings_file_is_sound(const char *path, hfv_error *error) {
    hfv_settings_file file = {0};
    const bool sound = read_file(&file, path, true, error);
    hfv_settings_file_free(&file);
    return sound;
}

static const char *saved_value(const hfv_draft *draft, const char *name) {
    for (size_t i = 0; i < draft->file.count; i++) {
        const hfv_saved_setting *saved = &draft->file.saved[i];
        if (strcmp(saved->name, name) == 0) return saved->value ? saved->value : "yes";
    }
    return NULL;
}

static size_t change_of(const hfv_draft *draft, const char *name) {
    size_t i = 0;
    while (i < draft->count && strcmp(draft->changes[i].name, name) != 0) i++;
    return i;
}

const char *hfv_draft_get(const hfv_draft *draft, const char *name, const char *otherwise) {
    const size_t i = change_of(draft, name);
    const char *value = i < draft->count ? draft->changes[i].value : saved_value(draft, name);
    return value ? value : otherwise;
}

bool hfv_draft_set(hfv_draft *draft, const char *name, const char *value, hfv_error *error) {
    hfv_talk_settings settings;
    hfv_arguments arguments = start_settings(&settings);
    if (value && !hfv_arguments_set_default(&arguments, name, value, error)) return false;
    const size_t i = change_of(draft, name);
    if (i == HFV_MOST_CHANGES) return hfv_fail(error, "there are too many changes");
    hfv_answer copy; /* The value may be the one that it replaces. */
    snprintf(copy.text, sizeof copy.text, "%s", value ? value : "");
    draft->values[i] = copy;
    draft->changes[i] = (hfv_setting_change){name, value ? draft->values[i].text : NULL};
    draft->count += i == draft->count;
    return true;
}

bool hfv_draft_ask(hfv_draft *draft, const char *name, const char *question, const char *nothing) {
    for (hfv_answer answer; hfv_ask(question, hfv_draft_get(draft, name, nothing), &answer);) {
        hfv_error error;
        const bool unsets = nothing && strcasecmp(answer.text, nothing) == 0;
        if (hfv_draft_set(draft, name, unsets ? NULL : answer.text, &error)) return true;
        hfv_say("%s", error.text);
    }
    return false;
}

bool hfv_draft_differs(const hfv_draft *draft, const hfv_setting_change *change) {
    const char *saved = saved_value(draft, change->name);
    return saved && change->value ? strcmp(saved, change->value) != 0 : saved != change->value;
}

void hfv_draft_settings(const hfv_draft *draft, hfv_talk_settings *settings) {
    hfv_arguments arguments = start_settings(settings);
    hfv_error told_already;
    for (size_t i = 0; i < draft->file.count; i++) {
        const hfv_saved_setting *saved = &draft->file.saved[i];
        if (change_of(draft, saved->name) == draft->count)
            hfv_arguments_set_default(&arguments, saved->name, saved->value, &told_already);
    }
    for (size_t i = 0; i < draft->count; i++)
        if (draft->changes[i].value)
            hfv_arguments_set_default(&arguments, draft->changes[i].name, draft->changes[i].value,
                                      &told_already);
}
