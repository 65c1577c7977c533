#include "apps/command.h"

#include "apps/help.h"
#include "apps/options/suggestion.h"
#include "apps/report/messages.h"

#include <hfvoice/status.h>

#include <stdlib.h>
#include <string.h>

const hfv_command *const hfv_commands[] = {
#define HFV_COMMAND(name) &hfv_##name##_command,
#include "apps/command_list.h"
#undef HFV_COMMAND
    NULL};

/* What follows `word` in the command's name: "" or its second word. NULL if it starts otherwise. */
static const char *name_after(const hfv_command *command, const char *word) {
    const size_t length = strcspn(command->name, " ");
    if (strlen(word) != length || strncmp(command->name, word, length) != 0) return NULL;
    return command->name + length + (command->name[length] == ' ');
}

/* A two-word name wins over its first word alone. */
static const hfv_command *find_command(int count, char **words) {
    const hfv_command *found = NULL;
    for (const hfv_command *const *command = hfv_commands; *command; command++) {
        const char *second = name_after(*command, words[0]);
        if (second && !*second) found = *command;
        if (second && *second && count > 1 && strcmp(second, words[1]) == 0) return *command;
    }
    return found;
}

static bool is_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

static bool begins_a_name(const char *word) {
    for (const hfv_command *const *command = hfv_commands; *command; command++)
        if (name_after(*command, word)) return true;
    return false;
}

static hfv_exit_status explain_unknown_command(int count, char **words, bool wants_help) {
    if (begins_a_name(words[0])) {
        wants_help = wants_help || (count > 1 && is_help(words[1]));
        if (!wants_help) hfv_print_error("%s needs one of these after it", words[0]);
        hfv_help_print_family(wants_help ? stdout : stderr, words[0]);
        return wants_help ? HFV_EXIT_DONE : HFV_EXIT_USAGE;
    }
    hfv_suggestion suggestion = {.typed = words[0]};
    for (const hfv_command *const *command = hfv_commands; *command; command++)
        hfv_suggestion_consider(&suggestion, (*command)->name);
    hfv_suggestion_consider(&suggestion, "--version");
    hfv_error error;
    if (words[0][0] == '-')
        hfv_fail_usage(&error, "a command must come first, not '%s'", words[0]);
    else
        hfv_fail_usage(&error, "there is no command '%s'", words[0]);
    hfv_suggestion_offer(&suggestion, "", &error);
    hfv_print_error("%s", error.text);
    hfv_print_note("'hfvoice --help' lists the commands.");
    return HFV_EXIT_USAGE;
}

static bool check_operands(const hfv_command *command, const hfv_arguments *arguments,
                           hfv_error *error) {
    if (arguments->operand_count < command->min_operands)
        return hfv_fail_usage(error, "an operand is missing: hfvoice %s %s", command->name,
                              command->usage);
    if (arguments->operand_count > command->max_operands)
        return hfv_fail_usage(error, "'%s' is one operand too many: hfvoice %s %s",
                              arguments->operands[command->max_operands], command->name,
                              command->usage);
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (!*arguments->operands[i]) return hfv_fail_usage(error, "an operand is empty");
    return true;
}

static hfv_exit_status parse_and_run(const hfv_command *command, void *settings, int count,
                                     char **words, hfv_error *error) {
    if (command->set_defaults) command->set_defaults(settings);
    hfv_arguments arguments = {.groups = command->groups, .settings = settings};
    if (!hfv_arguments_parse(&arguments, count, words, error)) return HFV_EXIT_USAGE;
    if (arguments.wants_help) {
        hfv_help_print_command(stdout, command);
        return HFV_EXIT_DONE;
    }
    if (!check_operands(command, &arguments, error)) return HFV_EXIT_USAGE;
    return command->run(settings, &arguments, error);
}

static hfv_exit_status run(const hfv_command *command, int count, char **words) {
    void *settings = calloc(1, command->settings_size + 1);
    if (!settings) {
        hfv_print_error("%s", hfv_status_text(HFV_ERR_MEMORY));
        return HFV_EXIT_FAILED;
    }
    hfv_error error = {0};
    const hfv_exit_status status = parse_and_run(command, settings, count, words, &error);
    free(settings);
    if (status != HFV_EXIT_DONE && error.text[0]) hfv_print_error("%s", error.text);
    if (status == HFV_EXIT_USAGE) hfv_print_note("See 'hfvoice %s --help'.", command->name);
    return status;
}

hfv_exit_status hfv_run_command_line(int count, char **words) {
    if (count > 0 && strcmp(words[0], "--version") == 0) {
        printf("hfvoice %s\n", hfv_version());
        return HFV_EXIT_DONE;
    }
    const bool wants_help = count > 0 && is_help(words[0]);
    if (wants_help) count--, words++;
    if (count == 0) {
        hfv_help_print_overview(wants_help ? stdout : stderr);
        return wants_help ? HFV_EXIT_DONE : HFV_EXIT_USAGE;
    }
    const hfv_command *command = find_command(count, words);
    if (!command) return explain_unknown_command(count, words, wants_help);
    if (wants_help) {
        hfv_help_print_command(stdout, command);
        return HFV_EXIT_DONE;
    }
    const int name_words = strchr(command->name, ' ') ? 2 : 1;
    return run(command, count - name_words, words + name_words);
}
