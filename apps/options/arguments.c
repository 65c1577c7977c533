#include "apps/options/arguments.h"

#include "apps/options/suggestion.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const hfv_option *option; /* NULL if there is none. */
    size_t offset;            /* Of its field in the settings. */
} located_option;

/* By `letter` if `name` is NULL. */
static located_option locate(const hfv_option_group *groups, const char *name, char letter) {
    for (const hfv_option_group *group = groups; group->options; group++)
        for (const hfv_option *option = group->options; option->name; option++)
            if (name ? strcmp(option->name, name) == 0 : option->letter == letter)
                return (located_option){option, group->offset + option->offset};
    return (located_option){0};
}

const hfv_option *hfv_option_named(const hfv_option_group *groups, const char *name) {
    return locate(groups, name, 0).option;
}

static bool fail_unknown(const hfv_option_group *groups, const char *dashes, const char *name,
                         hfv_error *error) {
    hfv_suggestion suggestion = {.typed = name};
    for (const hfv_option_group *group = groups; group->options; group++)
        for (const hfv_option *option = group->options; option->name; option++)
            hfv_suggestion_consider(&suggestion, option->name);
    if (*dashes) hfv_suggestion_consider(&suggestion, "help");
    hfv_fail_usage(error, "there is no option %s%s here", dashes, name);
    return hfv_suggestion_offer(&suggestion, *dashes ? "--" : "", error);
}

static bool store(hfv_arguments *arguments, located_option found, const char *dashes,
                  const char *value, hfv_error *error) {
    const hfv_option *option = found.option;
    if (option->parse(option, value, (char *)arguments->settings + found.offset, error))
        return true;
    return hfv_fail_usage(error, "%s%s: %s", dashes, option->name, error->text);
}

static bool note_given(hfv_arguments *arguments, const hfv_option *option, hfv_error *error) {
    if (hfv_arguments_given(arguments, option->name))
        return option->repeats || hfv_fail_usage(error, "--%s is given twice", option->name);
    if (arguments->given_count == HFV_MAX_GIVEN_OPTIONS)
        return hfv_fail_usage(error, "there are more than %d options", HFV_MAX_GIVEN_OPTIONS);
    arguments->given[arguments->given_count++] = option;
    return true;
}

static bool looks_like_option(const char *word) {
    return word[0] == '-' && word[1] && word[1] != '.' && !isdigit((unsigned char)word[1]);
}

/* Reads the option at `words[*at]`, and moves `*at` to its value if that is the next word. */
static bool read_option(hfv_arguments *arguments, int count, char **words, int *at,
                        hfv_error *error) {
    const char *word = words[*at];
    const bool is_long = word[1] == '-';
    const char *spelling = word + (is_long ? 2 : 1);
    const size_t length = strcspn(spelling, "=");
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)length, spelling);

    const located_option found = locate(arguments->groups, is_long ? name : NULL, spelling[0]);
    const hfv_option *option = found.option;
    if (!option || (!is_long && length != 1))
        return fail_unknown(arguments->groups, is_long ? "--" : "-", name, error);

    const char *value = spelling[length] ? spelling + length + 1 : NULL;
    if (value && !option->value_name)
        return hfv_fail_usage(error, "--%s takes no value", option->name);
    if (!value && option->value_name) {
        if (*at + 1 == count || strncmp(words[*at + 1], "--", 2) == 0)
            return hfv_fail_usage(error, "%s needs a value: %s", word, option->value_name);
        value = words[++*at];
    }
    return note_given(arguments, option, error) && store(arguments, found, "--", value, error);
}

static bool asks_for_help(int count, char **words) {
    for (int at = 0; at < count && strcmp(words[at], "--") != 0; at++)
        if (strcmp(words[at], "--help") == 0 || strcmp(words[at], "-h") == 0) return true;
    return false;
}

bool hfv_arguments_parse(hfv_arguments *arguments, int count, char **words, hfv_error *error) {
    arguments->operands = words;
    arguments->wants_help = asks_for_help(count, words);
    if (arguments->wants_help) return true;
    bool options_ended = false;
    for (int at = 0; at < count; at++) {
        if (options_ended || !looks_like_option(words[at]))
            words[arguments->operand_count++] = words[at];
        else if (strcmp(words[at], "--") == 0)
            options_ended = true;
        else if (!read_option(arguments, count, words, &at, error))
            return false;
    }
    return true;
}

bool hfv_arguments_given(const hfv_arguments *arguments, const char *name) {
    for (size_t i = 0; i < arguments->given_count; i++)
        if (strcmp(arguments->given[i]->name, name) == 0) return true;
    return false;
}

const char *hfv_arguments_given_among(const hfv_arguments *arguments, const hfv_option *options) {
    for (; options->name; options++)
        if (hfv_arguments_given(arguments, options->name)) return options->name;
    return NULL;
}

bool hfv_arguments_refuse(const hfv_arguments *arguments, const char *name, const char *reason,
                          hfv_error *error) {
    return !hfv_arguments_given(arguments, name) || hfv_fail_usage(error, "--%s %s", name, reason);
}

bool hfv_arguments_refuse_among(const hfv_arguments *arguments, const hfv_option *options,
                                const char *reason, hfv_error *error) {
    const char *name = hfv_arguments_given_among(arguments, options);
    return !name || hfv_arguments_refuse(arguments, name, reason, error);
}

bool hfv_arguments_set_default(hfv_arguments *arguments, const char *name, const char *value,
                               hfv_error *error) {
    static const char *const noes_and_yeses[] = {"no", "yes", "false", "true", "off",
                                                 "on", "0",   "1",     NULL};
    const located_option found = locate(arguments->groups, name, 0);
    if (!found.option) return fail_unknown(arguments->groups, "", name, error);
    if (hfv_arguments_given(arguments, name)) return true;
    if (found.option->value_name) {
        if (!value) return hfv_fail_usage(error, "%s needs a value", name);
        return store(arguments, found, "", value, error);
    }
    int answer = 1;
    if (value && *value &&
        !hfv_parse_choice(&(hfv_option){.choices = noes_and_yeses}, value, &answer, error))
        return hfv_fail_usage(error, "%s: %s", name, error->text);
    return answer % 2 == 0 || store(arguments, found, "", NULL, error);
}
