/* What a command of hfvoice is made of. Each is listed in apps/command_list.h. */
#ifndef HFV_APPS_COMMAND_H
#define HFV_APPS_COMMAND_H

#include "apps/exit_status.h"
#include "apps/options/arguments.h"

#define HFV_ANY_NUMBER SIZE_MAX

typedef struct {
    const char *name;               /* One word, or two as in "sim merge". */
    const char *summary;            /* A phrase for the list of commands. */
    const char *usage;              /* What follows the name, such as "[OPTIONS] IN OUT". */
    const char *description;        /* Help wraps it; a newline starts a paragraph. */
    const char *example;            /* Whole command lines, with a newline between them. */
    const hfv_option_group *groups; /* Ends with {0}. */
    size_t min_operands, max_operands;
    size_t settings_size;
    void (*set_defaults)(void *settings); /* On zeroed settings. May be NULL. */
    /* A message left in `error` is printed. */
    hfv_exit_status (*run)(void *settings, hfv_arguments *arguments, hfv_error *error);
} hfv_command;

#define HFV_COMMAND(name) extern const hfv_command hfv_##name##_command;
#include "apps/command_list.h"
#undef HFV_COMMAND

extern const hfv_command *const hfv_commands[]; /* Ends with NULL. */

/* The status of a command that succeeded, or else failed with `error`. */
static inline hfv_exit_status hfv_exit_status_of(bool succeeded, const hfv_error *error) {
    return succeeded ? HFV_EXIT_DONE : error->usage ? HFV_EXIT_USAGE : HFV_EXIT_FAILED;
}

/* Runs the command line that follows the program's name. */
hfv_exit_status hfv_run_command_line(int count, char **words);

#endif
