#include "apps/sim/description.h"

#include "apps/report/messages.h"
#include "apps/sim/checksum.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char version_words[] = "# hfvoice ", program_word[] = "modem";

/* A program is "modem CHECKSUM NAME". */
static void write_modems(FILE *out, const hfv_sweep *sweep) {
    fputs(sweep->modes.count ? "mode" : "mode none", out);
    for (size_t i = 0; i < sweep->modes.count; i++)
        fprintf(out, "%c%s", i ? ',' : ' ',
                sweep->modems[(size_t)sweep->modem_axis.values[i]].name);
    fputc('\n', out);
    for (size_t i = 0; i < sweep->programs.count; i++)
        fprintf(out, "%s %016" PRIx64 " %s\n", program_word, sweep->modems[i].checksum,
                sweep->modems[i].name);
}

static bool read_program(hfv_sweep *sweep, const char *text, hfv_error *error) {
    char *name = NULL;
    const uint64_t checksum = text ? strtoull(text, &name, 16) : 0;
    if (!name || *name++ != ' ' || sweep->programs.count == HFV_MAX_PROGRAMS ||
        hfv_sweep_modem_named(sweep, name))
        return hfv_fail(error, "a modem's line is wrong");
    hfv_modem *modem = &sweep->modems[sweep->modem_count++];
    sweep->programs.paths[sweep->programs.count++] = name;
    if (!hfv_program_modem_init(modem, name, error)) return false;
    modem->checksum = checksum;
    return true;
}

static void write_axis(FILE *out, const hfv_sweep *sweep, size_t axis) {
    const hfv_number_list *list = hfv_sweep_axis(sweep, axis);
    if (list->count == 0) return;
    fputs(hfv_sweep_axis_option(axis)->name, out);
    for (size_t i = 0; i < list->count; i++) {
        const hfv_value_text value = hfv_sweep_value_text(sweep, axis, list->values[i]);
        fprintf(out, "%c%s", i ? ',' : ' ', value.text);
    }
    fputc('\n', out);
}

char *hfv_sweep_describe(const hfv_sweep *sweep) {
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out) return NULL;
    const hfv_channel_settings *channel = &sweep->channel;
    fprintf(out, "%s%s\nseconds %.17g\nover %.17g\n", version_words, hfv_version(), sweep->seconds,
            sweep->over_s);
    write_modems(out, sweep);
    for (size_t axis = HFV_AXIS_MODE + 1; axis < HFV_AXIS_COUNT; axis++)
        write_axis(out, sweep, axis);
    for (size_t i = 0; i < channel->paths.count; i++) {
        const hfv_channel_path *path = &channel->paths.paths[i];
        fprintf(out, "path %.15g:%.15g:%.15g:%.15g\n", path->delay_ms, path->gain_db,
                path->shift_hz, path->spread_hz);
    }
    if (channel->inverted) fputs("invert\n", out);
    if (sweep->no_clip) fputs("no-clip\n", out);
    if (sweep->no_baseline) fputs("no-baseline\n", out);
    if (sweep->speech_path)
        fprintf(out, "speech %016" PRIx64 "\n", hfv_samples_checksum(&sweep->speech));
    if (channel->interference_path)
        fprintf(out, "interference %016" PRIx64 "\n",
                hfv_samples_checksum(&sweep->interference.recording));
    const bool failed = ferror(out);
    if (fclose(out) == 0 && !failed) return text;
    free(text);
    return NULL;
}

bool hfv_sweep_from_description(hfv_sweep *sweep, char *text, hfv_error *error) {
    const hfv_option_group groups[] = {{NULL, hfv_sweep_options, 0},
                                       {NULL, hfv_channel_options, offsetof(hfv_sweep, channel)},
                                       {0}};
    hfv_arguments arguments = {.groups = groups, .settings = sweep};
    hfv_sweep_set_defaults(sweep);
    for (char *line = strsep(&text, "\n"); text; line = strsep(&text, "\n")) {
        const char *name = strsep(&line, " ");
        const bool read =
            *name == '#' || (strcmp(name, program_word) == 0
                                 ? read_program(sweep, line, error)
                                 : hfv_arguments_set_default(&arguments, name, line, error));
        if (!read) return false;
    }
    return hfv_sweep_plan(sweep, error);
}

static const char *next_line(const char *text) {
    text += strcspn(text, "\n");
    return text + (*text != '\0');
}

static bool begins_with_word(const char *line, const char *word) {
    return strncmp(line, word, strlen(word)) == 0 && line[strlen(word)] == ' ';
}

static bool is_of_grid(const char *line) {
    for (size_t axis = 0; axis < HFV_AXIS_COUNT; axis++)
        if (begins_with_word(line, hfv_sweep_axis_option(axis)->name)) return true;
    return begins_with_word(line, "seconds") || begins_with_word(line, program_word);
}

static const char *line_that_counts(const char *text, hfv_match match) {
    while (*text == '#' || (match == HFV_MATCH_BUT_GRID && is_of_grid(text)))
        text = next_line(text);
    return text;
}

static int shown_length(const char *line) {
    const double longest = 100;
    return (int)fmin((double)strcspn(line, "\n"), longest);
}

bool hfv_descriptions_match(const char *found, const char *wanted, hfv_match match,
                            hfv_error *error) {
    for (;; found = next_line(found), wanted = next_line(wanted)) {
        found = line_that_counts(found, match);
        wanted = line_that_counts(wanted, match);
        const size_t length = strcspn(found, "\n");
        if (!*found) return !*wanted || hfv_fail(error, "no '%.*s'", shown_length(wanted), wanted);
        if (!*wanted) return hfv_fail(error, "'%.*s' as well", shown_length(found), found);
        if (length != strcspn(wanted, "\n") || strncmp(found, wanted, length) != 0)
            return hfv_fail(error, "'%.*s' in place of '%.*s'", shown_length(found), found,
                            shown_length(wanted), wanted);
    }
}

const char *hfv_description_other_version(const char *description) {
    char ours[64];
    snprintf(ours, sizeof ours, "%s%s\n", version_words, hfv_version());
    for (const char *line = description; *line == '#'; line = next_line(line))
        if (strncmp(line, ours, strlen(ours)) != 0) return line;
    return NULL;
}

void hfv_warn_of_version(const char *folder, const char *line) {
    line += strspn(line, "# ");
    hfv_print_warning("%s has figures made by %.*s, and this is version %s, which may measure "
                      "otherwise",
                      folder, shown_length(line), line, hfv_version());
}
