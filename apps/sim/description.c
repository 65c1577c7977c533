#include "apps/sim/description.h"

#include "dsp/random.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t checksum(const hfv_sample_buffer *recording) {
    hfv_random hash = {0};
    for (size_t i = 0; i < recording->count; i++) {
        uint32_t bits;
        memcpy(&bits, &recording->samples[i], sizeof bits);
        hash.state = hfv_random_bits(&hash) ^ bits;
    }
    return hfv_random_bits(&hash);
}

static void write_axis(FILE *out, const hfv_sweep *sweep, size_t axis) {
    const hfv_number_list *list = hfv_sweep_axis(sweep, axis);
    if (list->count == 0) return;
    fputs(hfv_sweep_axis_option(axis)->name, out);
    for (size_t i = 0; i < list->count; i++) {
        const hfv_value_text value = hfv_sweep_value_text(axis, list->values[i]);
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
    fprintf(out, "# hfvoice %s\nseconds %.17g\nover %.17g\n", hfv_version(), sweep->seconds,
            sweep->over_s);
    for (size_t axis = 0; axis < HFV_AXIS_COUNT; axis++) write_axis(out, sweep, axis);
    for (size_t i = 0; i < channel->paths.count; i++) {
        const hfv_channel_path *path = &channel->paths.paths[i];
        fprintf(out, "path %.15g:%.15g:%.15g:%.15g\n", path->delay_ms, path->gain_db,
                path->shift_hz, path->spread_hz);
    }
    if (channel->inverted) fputs("invert\n", out);
    if (sweep->no_clip) fputs("no-clip\n", out);
    if (sweep->no_baseline) fputs("no-baseline\n", out);
    if (sweep->speech_path) fprintf(out, "speech %016" PRIx64 "\n", checksum(&sweep->speech));
    if (channel->interference_path)
        fprintf(out, "interference %016" PRIx64 "\n", checksum(&sweep->interference.recording));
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
        if (*name != '#' && !hfv_arguments_set_default(&arguments, name, line, error)) return false;
    }
    return hfv_sweep_plan(sweep, error);
}

bool hfv_descriptions_match(const char *found, const char *wanted, hfv_error *error) {
    const double longest = 100;
    while (*found || *wanted) {
        const size_t found_length = strcspn(found, "\n"), wanted_length = strcspn(wanted, "\n");
        const int found_shown = (int)fmin((double)found_length, longest),
                  wanted_shown = (int)fmin((double)wanted_length, longest);
        if (!*found) return hfv_fail(error, "no '%.*s'", wanted_shown, wanted);
        if (!*wanted) return hfv_fail(error, "'%.*s' as well", found_shown, found);
        if (found_length != wanted_length || strncmp(found, wanted, found_length) != 0)
            return hfv_fail(error, "'%.*s' in place of '%.*s'", found_shown, found, wanted_shown,
                            wanted);
        found += found_length + (found[found_length] != '\0');
        wanted += wanted_length + (wanted[wanted_length] != '\0');
    }
    return true;
}
