#include "apps/sim/results.h"

#include "apps/sim/figures.h"
#include "apps/sim/sweep_log.h"
#include "dsp/maths.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

static const char results_name[] = "results.csv", baseline_name[] = "baseline.csv";

/* Receives a row's fields in order. A value is plain text, or a number, or empty if unknown. */
typedef void field_fn(void *user, const char *name, const char *value, bool is_number);

typedef struct {
    field_fn *on_field;
    void *user;
} row_writer;

static void put_number(const row_writer *row, const char *name, double value, int digits) {
    char text[32] = "";
    if (isfinite(value)) snprintf(text, sizeof text, "%.*g", digits, value);
    row->on_field(row->user, name, text, true);
}

static void put_paths(const row_writer *row, const hfv_path_list *list) {
    char text[HFV_MAX_PATHS * 96] = "";
    for (size_t i = 0; i < list->count; i++) {
        const hfv_channel_path *path = &list->paths[i];
        const size_t used = strlen(text);
        snprintf(text + used, sizeof text - used, "%s%.15g:%.15g:%.15g:%.15g", i ? " " : "",
                 path->delay_ms + 0.0, path->gain_db, path->shift_hz, path->spread_hz);
    }
    row->on_field(row->user, "paths", text, false);
}

/* However the noise was set, the usual SNR is reported too. */
static double snr_db_of(const hfv_sweep_point *point, const hfv_trials *trials) {
    const double given_db = hfv_sweep_value(point, HFV_AXIS_SNR);
    if (!isnan(given_db) || isinf(hfv_channel_point_snr_db(&point->channel, 0))) return given_db;
    const double mean_db = hfv_trials_total(trials, HFV_TALLY_SNR_DB) /
                           hfv_trials_total(trials, HFV_TALLY_TRANSMISSIONS);
    return round(mean_db * 100) / 100;
}

static void put_row(const row_writer *row, const hfv_outcome *outcome, size_t index,
                    hfv_receiver_kind receiver) {
    const hfv_sweep *sweep = outcome->sweep;
    const hfv_sweep_point point = hfv_sweep_point_at(sweep, index);
    const hfv_trials trials = hfv_outcome_trials(outcome, index, receiver);
    for (size_t axis = 0; axis < HFV_AXIS_COUNT; axis++) {
        const hfv_value_text value =
            hfv_sweep_value_text(axis, axis == HFV_AXIS_SNR ? snr_db_of(&point, &trials)
                                                            : hfv_sweep_value(&point, axis));
        row->on_field(row->user, hfv_axes[axis].column, value.text,
                      axis != HFV_AXIS_MODE && axis != HFV_AXIS_PROFILE);
    }
    put_paths(row, &sweep->channel.paths);
    put_number(row, "inverted", point.channel.inverted, 1);
    put_number(row, "tx_clipped", receiver == HFV_RECEIVER_OURS && !sweep->no_clip, 1);
    put_number(row, "seconds", sweep->seconds, 15);
    put_number(row, "over_s", sweep->over_s, 15);
    for (hfv_counter counter = 0; counter < HFV_COUNT(hfv_counter_columns); counter++)
        put_number(row, hfv_counter_columns[counter], hfv_trials_total(&trials, counter), 15);
    for (hfv_measure_id measure = 0; measure < HFV_MEASURE_COUNT; measure++) {
        const hfv_estimate estimate = hfv_measure_estimate(&trials, measure);
        static const char *const endings[] = {"", "_low", "_high"};
        const double values[] = {estimate.value, estimate.low, estimate.high};
        for (size_t i = 0; i < HFV_COUNT(endings); i++) {
            char name[64];
            snprintf(name, sizeof name, "%s%s", hfv_measures[measure].column, endings[i]);
            put_number(row, name, values[i], 6);
        }
    }
}

typedef struct {
    hfv_output_file *file;
    bool is_header, begun;
} csv_line;

static void to_csv(void *user, const char *name, const char *value, bool is_number) {
    (void)is_number;
    csv_line *line = user;
    hfv_output_file_printf(line->file, "%s%s", line->begun ? "," : "",
                           line->is_header ? name : value);
    line->begun = true;
}

static bool save_csv(const hfv_outcome *outcome, hfv_receiver_kind receiver, const char *path,
                     const hfv_endpoint_options *options, hfv_error *error) {
    hfv_output_file *file = hfv_output_file_open(path, options, HFV_OUTPUT_WHOLE, error);
    if (!file) return false;
    for (size_t line = 0; line <= outcome->sweep->point_count; line++) {
        put_row(&(row_writer){to_csv, &(csv_line){.file = file, .is_header = line == 0}}, outcome,
                line ? line - 1 : 0, receiver);
        hfv_output_file_write(file, "\n", 1);
    }
    const bool saved = hfv_output_file_commit(file, error);
    hfv_output_file_close(file);
    return saved;
}

static void remove_stale(const char *path, const hfv_endpoint_options *options) {
    hfv_error is_input;
    if (hfv_output_spares_inputs(path, options, &is_input)) unlink(path);
}

static bool save_plots(const hfv_outcome *outcome, hfv_measure_id measure, bool wanted,
                       const char *folder, const hfv_endpoint_options *options, hfv_error *error) {
    static const char *const extensions[] = {"png", "svg"};
    hfv_canvas canvas = {0};
    bool saved = !wanted || hfv_figure_draw(outcome, measure, &canvas, error);
    for (size_t i = 0; saved && i < HFV_COUNT(extensions); i++) {
        char path[PATH_MAX + 64];
        snprintf(path, sizeof path, "%s/%s.%s", folder, hfv_measures[measure].column,
                 extensions[i]);
        if (canvas.cairo)
            saved = hfv_canvas_save(&canvas, path, options, error);
        else
            remove_stale(path, options);
    }
    if (canvas.cairo) hfv_canvas_destroy(&canvas);
    return saved;
}

bool hfv_results_spare_log(const char *folder, const hfv_report *report, hfv_error *error) {
    const char *const names[] = {HFV_SWEEP_LOG_NAME, results_name, baseline_name};
    for (size_t i = 0; report->log_path && i < HFV_COUNT(names); i++) {
        char path[PATH_MAX + 64];
        snprintf(path, sizeof path, "%s/%s", folder, names[i]);
        if (hfv_output_paths_collide(report->log_path, path))
            return hfv_fail_usage(error, "--log would replace the sweep's own %s", path);
    }
    return true;
}

bool hfv_results_save(const hfv_outcome *outcome, const char *folder,
                      const hfv_endpoint_options *options, hfv_error *error) {
    char path[PATH_MAX + 64];
    snprintf(path, sizeof path, "%s/%s", folder, results_name);
    if (!save_csv(outcome, HFV_RECEIVER_OURS, path, options, error)) return false;
    snprintf(path, sizeof path, "%s/%s", folder, baseline_name);
    if (outcome->sweep->no_baseline)
        remove_stale(path, options);
    else if (!save_csv(outcome, HFV_RECEIVER_TEXTBOOK, path, options, error))
        return false;

    bool complete = true;
    for (size_t i = 0; i < outcome->sweep->trial_count; i++)
        complete = complete && hfv_trial_is_done(&outcome->results[i]);
    for (hfv_measure_id measure = 0; measure < HFV_MEASURE_COUNT; measure++)
        if (hfv_measures[measure].label &&
            !save_plots(outcome, measure, complete, folder, options, error))
            return false;
    return true;
}

static void to_json(void *event, const char *name, const char *value, bool is_number) {
    if (is_number && *value)
        cJSON_AddRawToObject(event, name, value);
    else
        hfv_json_add_text(event, name, *value ? value : NULL);
}

typedef struct {
    char text[1024];
    bool is_header;
} table_line;

static void add_cell(table_line *line, const char *heading, int least_width, const char *value) {
    const size_t used = strlen(line->text);
    const int width = (int)fmax((double)strlen(heading), least_width);
    snprintf(line->text + used, sizeof line->text - used, "%s%*s", used ? "  " : "", width,
             line->is_header ? heading : value);
}

static void add_axis_cell(table_line *line, const hfv_sweep *sweep, size_t index, size_t axis) {
    const hfv_number_list *list = hfv_sweep_axis(sweep, axis);
    const bool is_noise = axis >= HFV_AXIS_CHANNEL + HFV_PARAMETER_PEAK_CN0;
    if (axis != HFV_AXIS_MODE && axis != HFV_AXIS_PROFILE && list->count < (is_noise ? 1 : 2))
        return;
    size_t width = 0;
    for (size_t i = 0; i < list->count; i++) {
        const hfv_value_text other = hfv_sweep_value_text(axis, list->values[i]);
        if (strlen(other.text) > width) width = strlen(other.text);
    }
    const hfv_sweep_point point = hfv_sweep_point_at(sweep, index);
    const hfv_value_text value = hfv_sweep_value_text(axis, hfv_sweep_value(&point, axis));
    add_cell(line, hfv_axes[axis].column, (int)width, value.text);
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
    table_line line = {.is_header = is_header};
    for (size_t axis = 0; axis < HFV_AXIS_COUNT; axis++)
        add_axis_cell(&line, outcome->sweep, index, axis);
    const hfv_trials trials = hfv_outcome_trials(outcome, index, HFV_RECEIVER_OURS);
    for (size_t i = 0; i < HFV_COUNT(shown); i++) {
        const bool is_score = shown[i].measure == HFV_MEASURE_STOI;
        if (is_score && !outcome->sweep->speech_path) continue;
        const double value = hfv_measure_estimate(&trials, shown[i].measure).value;
        char text[32] = "-";
        if (!isnan(value))
            snprintf(text, sizeof text, is_score ? "%.3f" : "%.2f %%",
                     is_score ? value : 100 * value);
        add_cell(&line, shown[i].heading, is_score ? 5 : 8, text);
    }
    hfv_report_text(report, "%s", line.text);
}

void hfv_results_report(const hfv_outcome *outcome, hfv_report *report) {
    print_table_line(outcome, 0, true, report);
    for (size_t i = 0; i < outcome->sweep->point_count && !hfv_report_failed(report); i++) {
        print_table_line(outcome, i, false, report);
        if (!report->json) continue;
        cJSON *event = hfv_json_event("point");
        put_row(&(row_writer){to_json, event}, outcome, i, HFV_RECEIVER_OURS);
        hfv_report_json(report, event);
    }
}
