/* `hfvoice setup`: questions that end in talk's settings file. */
#include "apps/command.h"
#include "apps/setup/steps.h"

#include <string.h>
#include <sys/stat.h>

typedef struct {
    const char *path;
} setup_settings;

static const hfv_option options[] = {
    {HFV_OPTION("config", "FILE", hfv_parse_text, setup_settings, path,
                "the settings file (~/.config/hfvoice/talk.conf)")},
    {0}};

static bool ask_call(hfv_draft *draft) {
    hfv_say_heading("Station");
    if (!hfv_draft_ask(draft, "call", "Your call sign", "none")) return false;
    /* Both fill one field of the preamble. */
    if (hfv_draft_get(draft, "call", NULL)) hfv_draft_set(draft, "mi", NULL, &(hfv_error){0});
    return true;
}

static bool ask_all(hfv_draft *draft, hfv_error *error) {
    if (!ask_call(draft) || !hfv_setup_sound(draft) || !hfv_setup_levels(draft)) return false;
    for (bool again = true; again;)
        if (!hfv_setup_keying(draft) || !hfv_setup_trial(draft, &again, error)) return false;
    return true;
}

static size_t show_changes(const hfv_draft *draft, hfv_setting_change *changes) {
    size_t count = 0;
    hfv_say_heading("Changes");
    for (size_t i = 0; i < draft->count; i++) {
        const hfv_setting_change *change = &draft->changes[i];
        if (!hfv_draft_differs(draft, change)) continue;
        changes[count++] = *change;
        if (change->value)
            hfv_say("  %s = %s", change->name, change->value);
        else
            hfv_say("  %s becomes a comment", change->name);
    }
    if (count == 0) hfv_say("  none");
    return count;
}

static bool save(const hfv_draft *draft, bool is_usual, hfv_error *error) {
    hfv_setting_change changes[HFV_MOST_CHANGES];
    const size_t count = show_changes(draft, changes);
    bool wanted = true;
    if (count > 0 && !hfv_ask_yes_or_no("Save them?", true, &wanted)) return false;
    if (!wanted) {
        hfv_say("Nothing was changed.");
        return true;
    }
    if (count > 0 && !hfv_settings_update(draft->path, changes, count, error)) return false;
    if (!hfv_settings_file_is_sound(draft->path, error))
        return hfv_fail(error, "it is saved, but talk will not start until this is mended: %s",
                        error->text);
    hfv_say("The settings are in %s. Start the station with:", draft->path);
    hfv_say("  hfvoice talk%s%s", is_usual ? "" : " --config ", is_usual ? "" : draft->path);
    return true;
}

static bool set_up(hfv_draft *draft, const char *path, bool is_usual, hfv_error *error) {
    hfv_say("This sets up hfvoice talk. Enter keeps what is in brackets, and Ctrl-C leaves with "
            "nothing changed. Nothing is transmitted unless you ask for the test.");
    hfv_error trouble;
    if (!hfv_draft_open(draft, path, &trouble)) {
        if (!trouble.usage) return hfv_fail(error, "%s", trouble.text);
        hfv_say("Warning: %s", trouble.text);
    }
    *error->text = '\0';
    if (ask_all(draft, error) && save(draft, is_usual, error)) return true;
    if (!*error->text) hfv_fail(error, "setup was left unfinished, and nothing was changed");
    return false;
}

static hfv_exit_status run(void *user, hfv_arguments *arguments, hfv_error *error) {
    (void)arguments;
    const char *given = ((setup_settings *)user)->path;
    hfv_path usual;
    struct stat status;
    if (!given && !hfv_settings_usual_path(&usual))
        return hfv_exit_status_of(hfv_fail_usage(error, "there is no HOME: give --config FILE"),
                                  error);
    const char *path = given ? given : usual.text;
    if (!strcmp(path, "-") || (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
        return hfv_exit_status_of(
            hfv_fail_usage(error, "%s is not a file to keep settings in", path), error);
    hfv_draft draft;
    const bool done = set_up(&draft, path, !given, error);
    hfv_draft_free(&draft);
    return hfv_exit_status_of(done, error);
}

const hfv_command hfv_setup_command = {
    .name = "setup",
    .summary = "choose the call sign, sound cards and PTT for talk, and save them",
    .usage = "[OPTIONS]",
    .description = "Asks for your call sign, lists the sound cards, SDRs, ports and rigs to choose "
                   "from, and shows the levels of the radio and the microphone. It tests the PTT "
                   "only if you tell it to.\n"
                   "The answers go into talk's settings file. Its other lines and its comments "
                   "stay, and a setting that no longer applies becomes a comment.",
    .example = "hfvoice setup\nhfvoice setup --config portable.conf",
    .groups = (const hfv_option_group[]){{"Settings", options, 0}, {0}},
    .settings_size = sizeof(setup_settings),
    .run = run};
