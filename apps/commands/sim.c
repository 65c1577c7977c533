/* hfvoice sim: runs senders, the channel and receivers over a grid of conditions. */
#include "apps/command.h"
#include "apps/folder.h"
#include "apps/interrupt.h"
#include "apps/jobs.h"
#include "apps/report/messages.h"
#include "apps/sim/goal.h"
#include "apps/sim/kept_speech.h"
#include "apps/sim/modems/filter.h"
#include "apps/sim/results.h"
#include "apps/sim/row.h"
#include "apps/sim/runner.h"

typedef struct {
    hfv_sweep sweep;
    hfv_runner runner;
    hfv_goal goal;
    hfv_report report;
    const char *inputs[2 + HFV_MAX_PROGRAMS];
    hfv_endpoint_options outputs;
} settings;

static bool parse_shard(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    return hfv_shard_from_text(text, field) ||
           hfv_fail_usage(error, "'%s' is not I/N with I from 1 to N, such as 2/8", text);
}

static const hfv_option run_options[] = {
    {HFV_OPTION("out-dir", "DIR", hfv_parse_text, settings, runner.folder,
                "where the results, the plots and the sweep's log go; required")},
    {HFV_OPTION("goal", "FIGURE=VALUE", hfv_parse_goal, settings, goal,
                "searches for the SNR at which a figure, such as stoi=0.7 or loss_rate=0.1, is "
                "reached; among -20:40:0.25, unless --snr or its like gives another range")},
    {HFV_OPTION("keep-speech", NULL, hfv_parse_on, settings, runner.keep_speech,
                "keeps what was heard at each point, with a page to compare it by ear")},
    {HFV_OPTION("shard", "I/N", parse_shard, settings, runner.shard,
                "does only part I, from 1, of N; sim merge joins the parts")},
    {HFV_OPTION("threads", "N", hfv_parse_int, settings, runner.threads,
                "one for each core by default"),
     .low = 1, .high = HFV_MAX_THREADS},
    {HFV_OPTION("restart", NULL, hfv_parse_on, settings, runner.restart,
                "discards the sweep that DIR holds, rather than resuming or refining it")},
    {0}};

static void set_defaults(void *user) {
    settings *s = user;
    hfv_sweep_set_defaults(&s->sweep);
    s->runner = (hfv_runner){.sweep = &s->sweep, .shard = {1, 1}, .report = &s->report};
}

static bool check_options(const settings *s, hfv_error *error) {
    const hfv_runner *runner = &s->runner;
    if (!runner->folder)
        return hfv_fail_usage(error, "say where the results go with --out-dir DIR");
    if (runner->keep_speech && !s->sweep.speech_path)
        return hfv_fail_usage(error, "--keep-speech needs --speech");
    if (runner->shard.count > 1 && s->goal.given)
        return hfv_fail_usage(error, "--goal cannot be sharded: each step needs the one before");
    if (runner->shard.count > 1 && runner->keep_speech)
        return hfv_fail_usage(error, "--keep-speech cannot be sharded: its page needs every point");
    return true;
}

static void name_inputs(settings *s) {
    const hfv_sweep *sweep = &s->sweep;
    size_t count = 0;
    if (sweep->speech_path) s->inputs[count++] = sweep->speech_path;
    if (sweep->channel.interference_path) s->inputs[count++] = sweep->channel.interference_path;
    for (size_t i = 0; i < sweep->programs.count; i++)
        s->inputs[count++] = sweep->programs.paths[i];
    hfv_endpoint_options_init(&s->outputs);
    s->outputs.inputs = s->inputs;
    s->outputs.input_count = count;
}

static bool prepare(settings *s, hfv_error *error) {
    const char *folder = s->runner.folder;
    name_inputs(s);
    if (s->goal.given) hfv_goal_offer_levels(&s->sweep);
    if (!check_options(s, error) || !hfv_sweep_read_programs(&s->sweep, error) ||
        !hfv_sweep_plan(&s->sweep, error) ||
        (s->goal.given && !hfv_goal_check(&s->goal, &s->sweep, error)) ||
        !hfv_kept_speech_spares_inputs(folder, &s->outputs, error) ||
        !hfv_sweep_load(&s->sweep, error))
        return false;
    if (hfv_interrupted()) return hfv_fail(error, "stopped before the sweep began");
    if (s->sweep.programs.count) hfv_filter_extend_path();
    return hfv_make_folder(folder, error) && hfv_results_spare_log(folder, &s->report, error) &&
           hfv_report_open(&s->report, false, &s->outputs, error) &&
           hfv_runner_open(&s->runner, error);
}

static bool measure(settings *s, const hfv_outcome *outcome, hfv_error *error) {
    hfv_runner *runner = &s->runner;
    for (size_t i = 0; i < s->sweep.point_count; i++) runner->wanted[i] = !s->goal.given;
    if (runner->resumed && !s->goal.given)
        hfv_print_note("%s: resuming, with %zu transmissions to go", runner->folder,
                       hfv_runner_count_due(runner));
    for (bool more = true; more && !hfv_interrupted();) {
        more = s->goal.given && hfv_goal_next(&s->goal, outcome, runner->wanted);
        if (!hfv_runner_run(runner, error)) return false;
    }
    /* After Ctrl-C, this shows what a search has still to do. */
    if (s->goal.given) hfv_goal_next(&s->goal, outcome, runner->wanted);
    return true;
}

static bool save(settings *s, const hfv_outcome *outcome, bool finished, hfv_error *error) {
    const char *folder = s->runner.folder;
    char page[PATH_MAX + 64];
    snprintf(page, sizeof page, "%s/" HFV_LISTENING_PAGE_NAME, folder);
    if (!s->runner.keep_speech) hfv_remove_stale(page, &s->outputs);
    return hfv_results_save(outcome, folder, &s->outputs, error) &&
           hfv_goal_save(finished ? &s->goal : &(hfv_goal){0}, outcome, folder, &s->outputs,
                         error) &&
           (!s->runner.keep_speech || hfv_listening_page_save(outcome, folder, &s->outputs, error));
}

static bool sweep(settings *s, hfv_error *error) {
    hfv_runner *runner = &s->runner;
    const hfv_outcome outcome = {&s->sweep, runner->results, runner->wanted};
    if (!measure(s, &outcome, error)) return false;
    const size_t due = hfv_runner_count_due(runner);
    hfv_error failures;
    const bool none_failed = hfv_results_drop_failures(&s->sweep, runner->results, &failures);
    if (!save(s, &outcome, due == 0, error)) return false;

    if (runner->shard.count == 1 && (!s->goal.given || s->report.json))
        hfv_results_report(&outcome, &s->report);
    if (due > 0)
        return hfv_fail(
            error, "stopped with %s%zu transmissions to go; %s", s->goal.given ? "at least " : "",
            due, runner->restart ? "run it without --restart to resume" : "run it again to resume");
    if (s->goal.given) hfv_goal_report(&s->goal, &outcome, &s->report);
    if (runner->keep_speech)
        hfv_print_note("To listen, open %s/" HFV_LISTENING_PAGE_NAME, runner->folder);
    if (runner->shard.count > 1)
        hfv_report_text(&s->report, "shard %zu/%zu is done", runner->shard.number,
                        runner->shard.count);
    return hfv_report_finish(&s->report, error) &&
           (none_failed || hfv_fail(error, "%s", failures.text));
}

static hfv_exit_status run(void *user, hfv_arguments *arguments, hfv_error *error) {
    (void)arguments;
    settings *s = user;
    const bool done = prepare(s, error) && sweep(s, error);
    hfv_runner_close(&s->runner);
    hfv_report_close(&s->report);
    hfv_sweep_unload(&s->sweep);
    return hfv_exit_status_of(done, error);
}

static const hfv_option_group groups[] = {
    {"Sweep", hfv_sweep_options, offsetof(settings, sweep)},
    {"Channel", hfv_channel_options, offsetof(settings, sweep.channel)},
    {"Running", run_options, 0},
    {NULL, hfv_report_options, offsetof(settings, report)},
    {0}};

const hfv_command hfv_sim_command = {
    .name = "sim",
    .summary = "measure our modes, SSB or any modem over simulated channels",
    .usage = "[OPTIONS] --out-dir DIR",
    .description =
        "Runs each modem's real sender, the channel and its real receiver at every combination of "
        "the values given; modes 2400 and 800 beside a textbook receiver. --mode and --profile "
        "take lists; --lookahead and the channel's numbers take lists such as 0,3,6 and ranges "
        "FROM:TO:STEP.\n"
        "DIR gets results.csv, baseline.csv and plots. Threads, shards and their order change no "
        "figure. The same command resumes a sweep that was stopped, and with more points, modems "
        "or seconds it adds to what is there.\n"
        "A file for --modem has the lines name = NAME, tx = COMMAND and rx = COMMAND. Each command "
        "turns bare 16-bit mono on standard input into the same on standard output, at 8 kHz "
        "unless speech-rate or signal-rate is set. FreeDV's come in share/hfvoice/modems/.",
    .example = "hfvoice sim --mode 2400,800 --profile awgn,poor --snr -2:14:2 --out-dir sweep\n"
               "hfvoice sim --mode 800,ssb --modem mine.conf --speech talk.wav --snr -4:20:4 "
               "--out-dir all\n"
               "hfvoice sim --mode 800,ssb --speech talk.wav --goal stoi=0.7 --out-dir goal",
    .groups = groups,
    .settings_size = sizeof(settings),
    .set_defaults = set_defaults,
    .run = run};
