/* The text of --help, made from the commands' own tables. */
#ifndef HFV_APPS_HELP_H
#define HFV_APPS_HELP_H

#include "apps/command.h"

#include <stdio.h>

void hfv_help_print_overview(FILE *stream);
/* Lists the commands whose names begin with `first_word`, with their examples. */
void hfv_help_print_family(FILE *stream, const char *first_word);
void hfv_help_print_command(FILE *stream, const hfv_command *command);

#endif
