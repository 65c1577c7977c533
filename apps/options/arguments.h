/* Reads a command line into a command's settings, and remembers what was given. */
#ifndef HFV_APPS_OPTIONS_ARGUMENTS_H
#define HFV_APPS_OPTIONS_ARGUMENTS_H

#include "apps/options/option.h"

enum { HFV_MAX_GIVEN_OPTIONS = 128 };

typedef struct {
    const hfv_option_group *groups; /* Ends with a group that has no options. */
    void *settings;
    char **operands;
    size_t operand_count;
    bool wants_help;
    const hfv_option *given[HFV_MAX_GIVEN_OPTIONS];
    size_t given_count;
} hfv_arguments;

/* Set `groups` and `settings` first. Moves the operands to the front of `words`. */
bool hfv_arguments_parse(hfv_arguments *arguments, int count, char **words, hfv_error *error);

/* Names are without their dashes. */

/* Whether the option was on the command line. */
bool hfv_arguments_given(const hfv_arguments *arguments, const char *name);
/* The name of an option of the table `options` that was on the command line, or NULL. */
const char *hfv_arguments_given_among(const hfv_arguments *arguments, const hfv_option *options);
/* For an option that does not apply: if it was given, fails with "--NAME `reason`". */
bool hfv_arguments_refuse(const hfv_arguments *arguments, const char *name, const char *reason,
                          hfv_error *error);
/* The same for every option of the table `options`. */
bool hfv_arguments_refuse_among(const hfv_arguments *arguments, const hfv_option *options,
                                const char *reason, hfv_error *error);
/* Takes a pair from a settings file, unless the command line gave that option. A switch takes NULL,
 * or yes or no and their like. `value` is kept, not copied. */
bool hfv_arguments_set_default(hfv_arguments *arguments, const char *name, const char *value,
                               hfv_error *error);

/* NULL if `groups` has no such option. */
const hfv_option *hfv_option_named(const hfv_option_group *groups, const char *name);

#endif
