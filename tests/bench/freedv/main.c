/* Compares hfvoice with FreeDV 700D on the same speech, fading and noise. */
#include "apps/folder.h"
#include "apps/jobs.h"
#include "dsp/maths.h"
#include "tests/bench/freedv/curves.h"
#include "tests/bench/freedv/speed.h"

#include <hfvoice/receiver.h>

#include <err.h>
#include <stdlib.h>

static const char usage[] =
    "give one of these, where SPEECH is a recording or a folder of them:\n"
    "  SPEECH --out-dir DIR [--seconds N] [--lookahead S] [--seed N] [--threads N]\n"
    "      writes frames lost and STOI as curves.csv, loss_rate.png and stoi.png, and as SVG\n"
    "  SPEECH --speed\n"
    "      prints each receiver's processor time at 15 dB and on noise alone";
static const double over_s = 10;

typedef struct {
    const char *out_dir;
    bool speed;
    double seconds, lookahead_s;
    int seed, threads;
} settings;

static const hfv_option options[] = {
    {HFV_OPTION("out-dir", "DIR", hfv_parse_text, settings, out_dir, "")},
    {HFV_OPTION("speed", NULL, hfv_parse_on, settings, speed, "")},
    {HFV_OPTION("seconds", "N", hfv_parse_number, settings, seconds, ""), .low = 1, .high = 1e5},
    {HFV_OPTION("lookahead", "S", hfv_parse_number, settings, lookahead_s, ""),
     .high = HFV_RX_MAX_LOOKAHEAD_S},
    {HFV_OPTION("seed", "N", hfv_parse_int, settings, seed, ""), .high = 1e9},
    {HFV_OPTION("threads", "N", hfv_parse_int, settings, threads, ""), .low = 1,
     .high = HFV_MAX_THREADS},
    {0}};

static void compare_curves(const hfv_sweep *shared, const settings *s) {
    static contest contests[] = {
        {.profile = "awgn", .first_db = -4, .step_db = 1},
        {.profile = "awgn", .equal_peak = true, .first_db = 0, .step_db = 1},
        {.profile = "poor", .first_db = -2, .step_db = 2},
        {.profile = "poor", .equal_peak = true, .first_db = 2, .step_db = 2}};
    const size_t count = HFV_COUNT(contests);
    hfv_error error;
    if (!hfv_make_folder(s->out_dir, &error)) errx(1, "%s", error.text);
    for (size_t i = 0; i < count; i++) contest_run(&contests[i], shared, s->threads);
    curves_save_csv(contests, count, s->out_dir);
    curves_save_plots(contests, count, HFV_MEASURE_LOSS, s->out_dir);
    curves_save_plots(contests, count, HFV_MEASURE_STOI, s->out_dir);
    for (size_t i = 0; i < count; i++) free(contests[i].results);
}

int main(int argc, char **argv) {
    /* FreeDV is a live mode, so our receiver looks no further ahead than it does in talk. */
    settings s = {.lookahead_s = HFV_RX_LIVE_LOOKAHEAD_S, .seed = 1};
    hfv_arguments arguments = {.groups = (const hfv_option_group[]){{NULL, options, 0}, {0}},
                               .settings = &s};
    hfv_error error;
    if (!hfv_arguments_parse(&arguments, argc - 1, argv + 1, &error)) errx(2, "%s", error.text);
    if (arguments.wants_help || arguments.operand_count != 1 || s.speed == (s.out_dir != NULL))
        errx(2, "%s", usage);

    static hfv_sweep shared;
    hfv_sweep_set_defaults(&shared);
    shared.speech_path = arguments.operands[0];
    if (!hfv_sweep_load(&shared, &error)) errx(1, "%s", error.text);
    shared.seconds = s.seconds > 0 ? s.seconds : (double)shared.speech.count / HFV_SPEECH_RATE_HZ;
    shared.over_s = over_s;
    shared.lookaheads_s.values[0] = s.lookahead_s;
    shared.channel.lists[HFV_PARAMETER_SEED] = (hfv_number_list){1, {s.seed}};
    if (s.speed)
        speed_compare(&shared);
    else
        compare_curves(&shared, &s);
    hfv_sweep_unload(&shared);
    return 0;
}
