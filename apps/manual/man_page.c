#include "apps/command.h"
#include "apps/manual/manual.h"

#include <hfvoice/status.h>

static const char introduction[] =
    ".SH NAME\n"
    "hfvoice \\- digital voice for HF radio (STANAG 4197, 4198 and 4479)\n"
    ".SH SYNOPSIS\n"
    ".B hfvoice\n"
    ".I COMMAND\n"
    ".RI [ OPTIONS \"] [\" OPERANDS ]\n"
    ".br\n"
    ".B hfvoice \\-\\-version\n"
    ".SH DESCRIPTION\n"
    "Sends and receives speech over the 39-tone modem of STANAG 4197, at 2400 bit/s or with\n"
    "the error protection of STANAG 4479 at 800 bit/s.\n"
    "It decodes recordings, simulates HF paths, and converts the other standard voice codecs.\n"
    ".PP\n"
    "Options may stand before or after the operands, and cannot be abbreviated.\n"
    "Frequencies take k and M.\n"
    "A named output replaces an older file, but never an input, and a failed command leaves the\n"
    "older file as it was.\n"
    "Ctrl-C finishes the outputs.\n"
    ".SH ENDPOINTS\n"
    "Wherever a command reads or writes samples, it takes one of these.\n"
    ".TP\n.I PATH\nA file. Its kind comes from the options, else its content, else its name.\n"
    ".TP\n.B \\-\nStandard input or output; WAV unless the options say otherwise.\n"
    ".TP\n.BI audio: NAME\nA sound card: default, a whole name, or a part that fits only one.\n"
    ".TP\n.BI soapy: ARGS\nAn SDR, through SoapySDR.\n"
    ".TP\n.BI rtl_tcp: HOST:PORT\nAs an input, an RTL\\-SDR on another machine.\n"
    ".TP\n.BI udp: [HOST:]PORT\nAs an input, the audio that gqrx and SDR++ send.\n"
    ".SH COMMANDS\n";

static const char closing[] =
    ".SH EXIT STATUS\n"
    ".TP\n.B 0\nDone; for rx, at least one transmission was found.\n"
    ".TP\n.B 1\nA file or a device failed.\n"
    ".TP\n.B 2\nThe command line is wrong.\n"
    ".TP\n.B 3\nEverything was read, and no signal or frame sync was found.\n"
    ".SH ENVIRONMENT\n"
    ".TP\n.B TMPDIR\nWhere rx keeps results that wait for their turn; /tmp by default.\n"
    ".SH SEE ALSO\n"
    "The manual, in share/doc/hfvoice under the installation's prefix.\n";

/* Each newline becomes `line_break`. */
static void write_escaped(FILE *stream, const char *text, const char *line_break) {
    fputs("\\&", stream);
    for (; *text; text++) {
        switch (*text) {
        case '\n': fprintf(stream, "%s\\&", line_break); break;
        case '\\': fputs("\\e", stream); break;
        case '-': fputs("\\-", stream); break;
        case '\'': fputs("\\(aq", stream); break;
        default: fputc(*text, stream);
        }
    }
}

static void write_option(FILE *stream, const hfv_option *option) {
    fputs("\n.TP\n\\fB", stream);
    if (option->letter) fprintf(stream, "\\-%c, ", option->letter);
    fputs("\\-\\-", stream);
    write_escaped(stream, option->name, "");
    fputs(" \\fI", stream);
    write_escaped(stream, option->value_name ? option->value_name : "", "");
    fputs("\\fR\n", stream);
    write_escaped(stream, option->help, "\n.br\n");
}

static void write_command(FILE *stream, const hfv_command *command) {
    fprintf(stream, ".SS hfvoice %s ", command->name);
    write_escaped(stream, command->usage, " ");
    fputc('\n', stream);
    write_escaped(stream, command->description, "\n.PP\n");
    for (const hfv_option_group *group = command->groups; group->options; group++)
        for (const hfv_option *option = group->options; option->name; option++)
            write_option(stream, option);
    fputs("\n.PP\nFor example:\n.IP\n.EX\n", stream);
    write_escaped(stream, command->example, "\n");
    fputs("\n.EE\n", stream);
}

void hfv_write_man_page(FILE *stream) {
    fprintf(stream, ".TH HFVOICE 1 \"\" \"hfvoice %s\" \"User Commands\"\n.nh\n.ad l\n",
            hfv_version());
    fputs(introduction, stream);
    for (const hfv_command *const *command = hfv_commands; *command; command++)
        write_command(stream, *command);
    fputs(closing, stream);
}
