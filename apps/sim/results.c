#include "apps/sim/results.h"

#include "apps/report/messages.h"
#include "apps/sim/figures.h"
#include "apps/sim/gain.h"
#include "apps/sim/goal.h"
#include "apps/sim/kept_speech.h"
#include "apps/sim/row.h"
#include "apps/sim/stoi.h"
#include "apps/sim/sweep_log.h"
#include "apps/sim/table.h"
#include "dsp/maths.h"

#include <limits.h>
#include <string.h>

static const char results_name[] = "results.csv", baseline_name[] = "baseline.csv";

/* However the noise was set, the usual SNR is reported too. */
static double snr_db_of(const hfv_sweep_point *point, const hfv_trials *trials) {
    const double given_db = point->channel.values[HFV_PARAMETER_SNR];
    if (!isnan(given_db) || isinf(hfv_channel_point_snr_db(&point->channel, 0))) return given_db;
    const hfv_counter measured =
        point->modem->ops->counts_bits ? HFV_TALLY_TRANSMISSIONS : HFV_TALLY_SCORED;
    const double mean_db =
        hfv_trials_total(trials, HFV_TALLY_SNR_DB) / hfv_trials_total(trials, measured);
    return round(mean_db * 100) / 100;
}

static bool compares_with_ssb(const hfv_sweep *sweep) {
    return hfv_sweep_modem_named(sweep, "ssb") && sweep->modem_count > 1 &&
           hfv_sweep_levels(sweep)->count > 1;
}

static bool put_row(hfv_row *row, const hfv_outcome *outcome, size_t index,
                    hfv_receiver_kind receiver) {
    const hfv_sweep *sweep = outcome->sweep;
    hfv_sweep_point point = hfv_sweep_point_at(sweep, index);
    if (!hfv_outcome_shows(outcome, index) ||
        (receiver == HFV_RECEIVER_TEXTBOOK && !hfv_sweep_has_baseline(sweep, point.modem)))
        return false;
    const hfv_trials trials = hfv_outcome_trials(outcome, index, receiver);
    point.channel.values[HFV_PARAMETER_SNR] = snr_db_of(&point, &trials);
    hfv_row_axes(row, sweep, &point, HFV_AXIS_COUNT);
    hfv_row_settings(row, sweep, point.modem, receiver);
    for (hfv_counter counter = 0; counter < HFV_COUNT(hfv_counter_columns); counter++)
        hfv_row_number(row, hfv_counter_columns[counter], hfv_trials_total(&trials, counter), 15);
    for (hfv_measure_id measure = 0; measure < HFV_MEASURE_COUNT; measure++)
        hfv_row_estimate(row, hfv_measures[measure].column, hfv_measure_estimate(&trials, measure),
                         6);
    if (!compares_with_ssb(sweep)) return true;
    const hfv_gain gain = hfv_gain_over_ssb(outcome, index, receiver);
    hfv_row_number(row, "gain_over_ssb_db", gain.db, 6);
    hfv_row_number(row, HFV_LEAST_GAIN_COLUMN, gain.least_db, 6);
    return true;
}

static bool put_result(hfv_row *row, const void *outcome, size_t index) {
    return put_row(row, outcome, index, HFV_RECEIVER_OURS);
}

static bool put_baseline(hfv_row *row, const void *outcome, size_t index) {
    return put_row(row, outcome, index, HFV_RECEIVER_TEXTBOOK);
}

static bool save_plots(const hfv_outcome *outcome, hfv_measure_id measure, bool wanted,
                       const char *folder, const hfv_endpoint_options *options, hfv_error *error) {
    static const char *const extensions[] = {"png", "svg", "pdf"};
    hfv_figure figure = {0};
    bool saved = !wanted || hfv_figure_draw(outcome, measure, &figure, error);
    for (size_t i = 0; saved && i < HFV_COUNT(extensions); i++) {
        char path[PATH_MAX + 64];
        snprintf(path, sizeof path, "%s/%s.%s", folder, hfv_measures[measure].column,
                 extensions[i]);
        if (figure.page_count == 0)
            hfv_remove_stale(path, options);
        else if (strcmp(extensions[i], "pdf") == 0)
            saved = hfv_pages_save(figure.pages, figure.page_count, path, options, error);
        else
            saved = hfv_canvas_save(&figure.screen, path, options, error);
    }
    hfv_figure_destroy(&figure);
    return saved;
}

bool hfv_results_spare_log(const char *folder, const hfv_report *report, hfv_error *error) {
    const char *const names[] = {HFV_SWEEP_LOG_NAME, results_name, baseline_name, HFV_GOAL_NAME,
                                 HFV_LISTENING_PAGE_NAME};
    for (size_t i = 0; report->log_path && i < HFV_COUNT(names); i++) {
        char path[PATH_MAX + 64];
        snprintf(path, sizeof path, "%s/%s", folder, names[i]);
        if (hfv_output_paths_collide(report->log_path, path))
            return hfv_fail_usage(error, "--log would replace the sweep's own %s", path);
    }
    return true;
}

bool hfv_results_drop_failures(const hfv_sweep *sweep, hfv_trial_result *results,
                               hfv_error *error) {
    size_t failed_points[HFV_MAX_MODEMS] = {0};
    for (size_t point = 0; point < sweep->point_count; point++) {
        hfv_trial_result *trials = results + point * sweep->trials_per_point;
        bool failed = false;
        for (size_t i = 0; i < sweep->trials_per_point; i++) failed = failed || trials[i].failed;
        for (size_t i = 0; failed && i < sweep->trials_per_point; i++)
            trials[i] = (hfv_trial_result){.failed = true};
        failed_points[hfv_sweep_modem_at(sweep, point) - sweep->modems] += failed;
    }
    char text[sizeof error->text / 2] = "";
    for (size_t i = 0; i < sweep->modem_count; i++) {
        const size_t used = strlen(text), count = failed_points[i];
        if (count)
            snprintf(text + used, sizeof text - used, "%s%s failed at %zu point%s",
                     used ? ", " : "", sweep->modems[i].name, count, count > 1 ? "s" : "");
    }
    return !*text || hfv_fail(error, "%s; all else is whole, and the same sweep tries again", text);
}

static void explain_missing_scores(const hfv_outcome *outcome) {
    for (size_t i = 0; outcome->sweep->speech_path && i < outcome->sweep->point_count; i++) {
        const hfv_trials trials = hfv_outcome_trials(outcome, i, HFV_RECEIVER_OURS);
        if (hfv_trials_total(&trials, HFV_TALLY_TRANSMISSIONS) == 0 ||
            hfv_trials_total(&trials, HFV_TALLY_SCORED) > 0)
            continue;
        hfv_print_warning("STOI is missing: a score needs %g s of speech in one transmission, not "
                          "counting pauses; lengthen --over or --seconds",
                          HFV_STOI_LEAST_S);
        return;
    }
}

bool hfv_results_save(const hfv_outcome *outcome, const char *folder,
                      const hfv_endpoint_options *options, hfv_error *error) {
    const hfv_sweep *sweep = outcome->sweep;
    if (!hfv_rows_save(&(hfv_rows){put_result, outcome, sweep->point_count}, folder, results_name,
                       options, error) ||
        !hfv_rows_save(&(hfv_rows){put_baseline, outcome, sweep->point_count}, folder,
                       baseline_name, options, error))
        return false;

    bool complete = true;
    for (size_t i = 0; i < sweep->trial_count; i++)
        complete =
            complete && (!hfv_outcome_shows(outcome, i / sweep->trials_per_point) ||
                         outcome->results[i].failed || hfv_trial_is_done(&outcome->results[i]));
    if (complete) explain_missing_scores(outcome);
    for (hfv_measure_id measure = 0; measure < HFV_MEASURE_COUNT; measure++)
        if (hfv_measures[measure].label &&
            !save_plots(outcome, measure, complete, folder, options, error))
            return false;
    return true;
}

static void print_table_line(const hfv_outcome *outcome, size_t index, bool is_header,
                             hfv_report *report) {
    static const struct {
        hfv_measure_id measure;
        const char *heading;
    } shown[] = {{HFV_MEASURE_LOSS, "lost"},
                 {HFV_MEASURE_PROTECTED_BER, "protected"},
                 {HFV_MEASURE_UNPROTECTED_BER, "unprotected"},
                 {HFV_MEASURE_MI_MISS, "MI missed"},
                 {HFV_MEASURE_STOI, "STOI"}};
    const hfv_sweep *sweep = outcome->sweep;
    bool counts_bits = false;
    for (size_t i = 0; i < sweep->modem_count; i++)
        counts_bits = counts_bits || sweep->modems[i].ops->counts_bits;
    hfv_table_line line = {.is_header = is_header};
    hfv_line_add_axes(&line, sweep, index, HFV_AXIS_COUNT);
    const hfv_trials trials = hfv_outcome_trials(outcome, index, HFV_RECEIVER_OURS);
    for (size_t i = 0; i < HFV_COUNT(shown); i++) {
        const bool is_score = shown[i].measure == HFV_MEASURE_STOI;
        if (is_score ? !sweep->speech_path : !counts_bits) continue;
        const double value = hfv_measure_estimate(&trials, shown[i].measure).value;
        char text[32] = "-";
        if (!isnan(value))
            snprintf(text, sizeof text, is_score ? "%.3f" : "%.2f %%",
                     is_score ? value : 100 * value);
        hfv_line_add(&line, shown[i].heading, is_score ? 5 : 8, text);
    }
    if (compares_with_ssb(sweep))
        hfv_line_add_gain(&line, hfv_gain_over_ssb(outcome, index, HFV_RECEIVER_OURS));
    hfv_report_text(report, "%s%s", line.text,
                    !is_header && trials.results->failed ? "  failed" : "");
}

void hfv_results_report(const hfv_outcome *outcome, hfv_report *report) {
    const size_t count = outcome->sweep->point_count;
    hfv_rows_report(&(hfv_rows){put_result, outcome, count}, "point", report);
    if (report->json) return;
    print_table_line(outcome, 0, true, report);
    for (size_t i = 0; i < count && !hfv_report_failed(report); i++)
        if (hfv_outcome_shows(outcome, i)) print_table_line(outcome, i, false, report);
}
