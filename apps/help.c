#include "apps/help.h"

#include <string.h>

enum { PAGE_WIDTH = 80, SUMMARY_COLUMN = 16, HELP_COLUMN = 26 };

/* Carries on from `column`, and starts each later line at `indent`. */
static void print_wrapped(FILE *stream, const char *text, int column, int indent) {
    if (column > 0 && column + 2 > indent) {
        fputc('\n', stream);
        column = 0;
    }
    while (*text) {
        const int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length >= PAGE_WIDTH) {
            fputc('\n', stream);
            column = 0;
        }
        const int spaces = column <= indent ? indent - column : 1;
        column += fprintf(stream, "%*s%.*s", spaces, "", length, text);
        text += length;
        if (*text == '\n') {
            fputs("\n\n", stream);
            column = 0;
        }
        text += strspn(text, " \n");
    }
    fputc('\n', stream);
}

static void print_indented_lines(FILE *stream, const char *text) {
    while (*text) {
        const size_t length = strcspn(text, "\n");
        fprintf(stream, "  %.*s\n", (int)length, text);
        text += length + (text[length] == '\n');
    }
}

static void print_summary(FILE *stream, const hfv_command *command) {
    print_wrapped(stream, command->summary, fprintf(stream, "  %s", command->name), SUMMARY_COLUMN);
}

void hfv_help_print_overview(FILE *stream) {
    fputs("hfvoice: digital voice for HF radio (STANAG 4197, 4198 and 4479)\n\n"
          "Usage: hfvoice COMMAND [OPTIONS] [OPERANDS]\n"
          "       hfvoice --version\n\n"
          "Commands:\n",
          stream);
    for (const hfv_command *const *command = hfv_commands; *command; command++)
        print_summary(stream, *command);
    fputs("\n'hfvoice COMMAND --help' gives a command's options.\n\n"
          "Example:\n"
          "  hfvoice demo\n",
          stream);
}

void hfv_help_print_family(FILE *stream, const char *first_word) {
    const size_t length = strlen(first_word);
    for (const hfv_command *const *command = hfv_commands; *command; command++)
        if (strncmp((*command)->name, first_word, length) == 0) print_summary(stream, *command);
    fputs("\nEach has its own --help.\n\nExamples:\n", stream);
    for (const hfv_command *const *command = hfv_commands; *command; command++)
        if (strncmp((*command)->name, first_word, length) == 0)
            print_indented_lines(stream, (*command)->example);
}

static void print_option(FILE *stream, const hfv_option *option) {
    int column = fprintf(stream, "  ");
    if (option->letter) column += fprintf(stream, "-%c, ", option->letter);
    column += fprintf(stream, "--%s", option->name);
    if (option->value_name) column += fprintf(stream, " %s", option->value_name);
    print_wrapped(stream, option->help, column, HELP_COLUMN);
}

void hfv_help_print_command(FILE *stream, const hfv_command *command) {
    fprintf(stream, "Usage: hfvoice %s %s\n\n", command->name, command->usage);
    print_wrapped(stream, command->description, 0, 0);
    for (const hfv_option_group *group = command->groups; group->options; group++) {
        if (group->title) fprintf(stream, "\n%s:\n", group->title);
        for (const hfv_option *option = group->options; option->name; option++)
            print_option(stream, option);
    }
    fputs(strchr(command->example, '\n') ? "\nExamples:\n" : "\nExample:\n", stream);
    print_indented_lines(stream, command->example);
}
