#include "apps/command.h"
#include "apps/manual/manual.h"

#include <string.h>

/* Follows the table. It needs nothing from the bash-completion package. */
static const char script[] =
    "_hfvoice() {\n"
    "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}\n"
    "    local command=${COMP_WORDS[1]} offers\n"
    "    if [[ $word == = ]]; then word=; fi\n"
    "    if [[ $before == = ]]; then before=${COMP_WORDS[COMP_CWORD - 2]}; fi\n"
    "    if ((COMP_CWORD > 2)) && [[ ${_hfvoice_words[$command ${COMP_WORDS[2]} --]} ]]; then\n"
    "        command+=\" ${COMP_WORDS[2]}\"\n"
    "    fi\n"
    "    if ((COMP_CWORD == 1)); then\n"
    "        offers=${_hfvoice_words[commands]}\n"
    "    elif [[ $before == -?* && ${_hfvoice_words[$command $before]} ]]; then\n"
    "        offers=${_hfvoice_words[$command $before]}\n"
    "    elif [[ $word == -* ]]; then\n"
    "        offers=${_hfvoice_words[$command --]}\n"
    "    elif ((COMP_CWORD == 2)); then\n"
    "        offers=${_hfvoice_words[$command then]}\n"
    "    fi\n"
    "    mapfile -t COMPREPLY < <(compgen -W \"$offers\" -- \"$word\")\n"
    "}\n"
    "# Where the table has nothing, bash offers files.\n"
    "complete -o default -F _hfvoice hfvoice\n";

static void write_choices(FILE *stream, const hfv_command *command, const hfv_option *option) {
    fprintf(stream, "_hfvoice_words['%s --%s']='", command->name, option->name);
    for (const char *const *choice = option->choices; *choice; choice++)
        fprintf(stream, " %s", *choice);
    fputs("'\n", stream);
}

static void write_command(FILE *stream, const hfv_command *command) {
    const int first_length = (int)strcspn(command->name, " ");
    fprintf(stream,
            "[[ \"${_hfvoice_words[commands]} \" == *' %.*s '* ]] || _hfvoice_words[commands]+=' "
            "%.*s'\n",
            first_length, command->name, first_length, command->name);
    if (command->name[first_length])
        fprintf(stream, "_hfvoice_words['%.*s then']+='%s'\n", first_length, command->name,
                command->name + first_length);
    fprintf(stream, "_hfvoice_words['%s --']='--help'\n", command->name);
    for (const hfv_option_group *group = command->groups; group->options; group++)
        for (const hfv_option *option = group->options; option->name; option++) {
            fprintf(stream, "_hfvoice_words['%s --']+=' --%s'\n", command->name, option->name);
            if (option->choices) write_choices(stream, command, option);
        }
}

void hfv_write_bash_completion(FILE *stream) {
    fputs("# shellcheck shell=bash\n"
          "# Bash completion for hfvoice, made from its option tables.\n"
          "declare -gA _hfvoice_words=([commands]='--help --version')\n",
          stream);
    for (const hfv_command *const *command = hfv_commands; *command; command++)
        write_command(stream, *command);
    fputs(script, stream);
}
