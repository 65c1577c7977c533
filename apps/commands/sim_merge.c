/* hfvoice sim merge: joins the shards of a sweep. */
#include "apps/command.h"
#include "apps/folder.h"
#include "apps/sim/description.h"
#include "apps/sim/results.h"
#include "apps/sim/sweep_log.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *out_dir;
    hfv_report report;
    hfv_sweep sweep; /* From the first shard. */
} settings;

typedef struct {
    hfv_sweep *sweep;
    const char *first_folder;
    char *description, *parsed_description;
    size_t shard_count;
    const char **folders; /* Of each shard that has been read. */
    hfv_trial_result *results, *shard_results;
    bool warned_of_version;
} merger;

static const hfv_option options[] = {
    {HFV_OPTION("out-dir", "DIR", hfv_parse_text, settings, out_dir,
                "where the results and the plots go; required")},
    {0}};

/* Leaves `results` NULL if it fails. */
static void adopt_sweep(merger *m, const hfv_sweep_log *log, const char *folder, hfv_error *error) {
    m->first_folder = folder;
    m->shard_count = log->shard.count;
    m->description = strdup(log->description);
    m->parsed_description = strdup(log->description);
    m->folders = calloc(m->shard_count, sizeof *m->folders);
    const bool copied = m->description && m->parsed_description && m->folders;
    if (copied && !hfv_sweep_from_description(m->sweep, m->parsed_description, error)) {
        hfv_fail(error, "%s: its head is damaged: %s", log->path, error->text);
        return;
    }
    if (copied) m->results = calloc(2 * m->sweep->trial_count, sizeof *m->results);
    if (m->results) m->shard_results = m->results + m->sweep->trial_count;
    if (!m->results) hfv_fail(error, "out of memory");
}

static bool take_trials(merger *m, hfv_sweep_log *log, const char *folder, hfv_error *error) {
    const size_t count = m->sweep->trial_count;
    hfv_trial_result *own = m->shard_results;
    if (!hfv_sweep_log_read(log, own, count, error)) return false;
    for (size_t i = 0; i < count; i++) {
        const bool held = hfv_shard_holds(log->shard, own, i);
        if (held && !hfv_trial_is_done(&own[i]) && !own[i].failed)
            return hfv_fail(error, "%s: shard %zu/%zu is unfinished; run it again to resume",
                            folder, log->shard.number, log->shard.count);
        if (held && !hfv_trial_is_done(&m->results[i])) m->results[i] = own[i];
        if (held || own[i].move != HFV_TRIAL_UNMOVED) own[i] = (hfv_trial_result){0};
    }
    return true;
}

static bool take_log(merger *m, hfv_sweep_log *log, const char *folder, hfv_error *error) {
    const hfv_shard shard = log->shard;
    if (!log->description) return hfv_fail(error, "%s: nothing is recorded in it", log->path);
    if (!m->results) adopt_sweep(m, log, folder, error);
    if (!m->results) return false;
    if (!hfv_descriptions_match(log->description, m->description, HFV_MATCH_ALL, error))
        return hfv_fail(error, "%s is from another sweep than %s, with %s", folder, m->first_folder,
                        error->text);
    if (shard.count != m->shard_count)
        return hfv_fail(error, "%s is one of %zu shards, but %s is one of %zu", folder, shard.count,
                        m->first_folder, m->shard_count);
    if (m->folders[shard.number - 1])
        return hfv_fail(error, "shard %zu/%zu is given twice: as %s and as %s", shard.number,
                        shard.count, m->folders[shard.number - 1], folder);
    m->folders[shard.number - 1] = folder;
    const char *other = hfv_description_other_version(log->description);
    if (other && !m->warned_of_version) hfv_warn_of_version(folder, other);
    m->warned_of_version = m->warned_of_version || other;
    return take_trials(m, log, folder, error);
}

static bool read_shards(merger *m, const hfv_arguments *arguments, hfv_error *error) {
    for (size_t i = 0; i < arguments->operand_count; i++) {
        const char *folder = arguments->operands[i];
        hfv_sweep_log log;
        const bool read =
            hfv_sweep_log_open(&log, folder, error) && take_log(m, &log, folder, error);
        hfv_sweep_log_close(&log);
        if (!read) return false;
    }
    for (size_t i = 0; i < m->shard_count; i++)
        if (!m->folders[i])
            return hfv_fail(error, "shard %zu/%zu is missing (%zu given)", i + 1, m->shard_count,
                            arguments->operand_count);
    for (size_t i = 0; m->results && i < m->sweep->trial_count; i++)
        if (!hfv_trial_is_done(&m->results[i]) && !m->results[i].failed)
            return hfv_fail(error,
                            "no shard has transmission %zu, since some were refined and "
                            "others began afresh: run the refined ones again with --restart",
                            i);
    return true;
}

static bool merge(merger *m, settings *s, const hfv_arguments *arguments, hfv_error *error) {
    if (!s->out_dir) return hfv_fail_usage(error, "say where the results go with --out-dir DIR");
    if (!read_shards(m, arguments, error) || !hfv_make_folder(s->out_dir, error)) return false;
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (!hfv_results_spare_log(arguments->operands[i], &s->report, error)) return false;
    hfv_endpoint_options outputs;
    hfv_endpoint_options_init(&outputs);
    const hfv_outcome outcome = {.sweep = m->sweep, .results = m->results};
    hfv_error failures;
    const bool none_failed = hfv_results_drop_failures(m->sweep, m->results, &failures);
    if (!hfv_results_spare_log(s->out_dir, &s->report, error) ||
        !hfv_report_open(&s->report, false, &outputs, error) ||
        !hfv_results_save(&outcome, s->out_dir, &outputs, error))
        return false;
    hfv_results_report(&outcome, &s->report);
    return hfv_report_finish(&s->report, error) &&
           (none_failed || hfv_fail(error, "%s", failures.text));
}

static hfv_exit_status run(void *user, hfv_arguments *arguments, hfv_error *error) {
    settings *s = user;
    merger m = {.sweep = &s->sweep};
    const bool done = merge(&m, s, arguments, error);
    hfv_report_close(&s->report);
    free(m.description);
    free(m.parsed_description);
    free(m.folders);
    free(m.results);
    return hfv_exit_status_of(done, error);
}

static const hfv_option_group groups[] = {
    {"Options", options, 0}, {NULL, hfv_report_options, offsetof(settings, report)}, {0}};

const hfv_command hfv_sim_merge_command = {
    .name = "sim merge",
    .summary = "join the shards of a sweep",
    .usage = "DIR... --out-dir DIR",
    .description =
        "Gives the results and plots that the whole sweep would have. Refuses shards that "
        "are missing, unfinished, doubled or from another sweep.",
    .example = "hfvoice sim merge shards/* --out-dir sweep",
    .groups = groups,
    .min_operands = 1,
    .max_operands = HFV_ANY_NUMBER,
    .settings_size = sizeof(settings),
    .run = run};
