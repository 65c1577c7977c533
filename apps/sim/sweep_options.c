/* What the command line says of a sweep, but for its channel. */
#include "apps/sim/sweep.h"

#include "link/modes.h"

#include <strings.h>

static bool parse_modes(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    const char *names[HFV_MAX_OWN_MODEMS + 1];
    hfv_own_modem_names(names);
    ((hfv_number_list *)field)->count = 0;
    return strcasecmp(text, "none") == 0 ||
           hfv_parse_choice_list(&(hfv_option){.choices = names}, text, field, error);
}

static bool parse_program(const hfv_option *option, const char *text, void *field,
                          hfv_error *error) {
    hfv_program_paths *list = field;
    if (list->count == HFV_MAX_PROGRAMS)
        return hfv_fail_usage(error, "there may be at most %d", HFV_MAX_PROGRAMS);
    return hfv_parse_text(option, text, &list->paths[list->count++], error);
}

const hfv_option hfv_sweep_options[] = {
    [HFV_AXIS_MODE] = {HFV_OPTION("mode", "M", parse_modes, hfv_sweep, modes,
                                  "2400 (the default), 800, neural or ssb, with commas between; "
                                  "or none, for --modem alone"),
                       .choices = hfv_sent_mode_names},
    [HFV_AXIS_LOOKAHEAD] = {HFV_OPTION("lookahead", "S", hfv_parse_number_list, hfv_sweep,
                                       lookaheads_s,
                                       "how far our receiver may look ahead; 1 by default, as rx "
                                       "does on a file, and talk has 0.045"),
                            .high = HFV_RX_MAX_LOOKAHEAD_S},
    {HFV_OPTION("modem", "FILE", parse_program, hfv_sweep, programs,
                "adds the program that this file describes; give it once for each"),
     .repeats = true},
    {HFV_OPTION("seconds", "N", hfv_parse_number, hfv_sweep, seconds,
                "how much to send at each point, preambles aside; 60 by default"),
     .low = 0.1, .high = 1e7},
    {HFV_OPTION("over", "S", hfv_parse_number, hfv_sweep, over_s,
                "the most of that in one transmission; 5 by default"),
     .low = 0.2, .high = 600},
    {HFV_OPTION("speech", "FILE", hfv_parse_text, hfv_sweep, speech_path,
                "sends this recording, or the WAV and FLAC files of this folder, in place of "
                "random bits, and reports STOI; all but modes 2400 and 800 need it")},
    {HFV_OPTION("no-clip", NULL, hfv_parse_on, hfv_sweep, no_clip,
                "sends the exact signal in our digital modes, as the baseline always does")},
    {HFV_OPTION("no-baseline", NULL, hfv_parse_on, hfv_sweep, no_baseline,
                "leaves out the textbook receiver")},
    {0}};

void hfv_sweep_set_defaults(hfv_sweep *sweep) {
    sweep->modes = (hfv_number_list){1, {HFV_MODE_2400}};
    sweep->lookaheads_s = (hfv_number_list){1, {HFV_RX_MAX_LOOKAHEAD_S}};
    sweep->seconds = 60;
    sweep->over_s = 5;
}
