#include "apps/sim/row.h"

#include "dsp/maths.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* With neither a file nor an event, the fields go nowhere. */
struct hfv_row {
    hfv_output_file *file;
    bool is_header, begun;
    cJSON *event;
};

static void put(hfv_row *row, const char *name, const char *value, bool is_number) {
    if (row->file)
        hfv_output_file_printf(row->file, "%s%s", row->begun ? "," : "",
                               row->is_header ? name : value);
    else if (is_number && *value)
        cJSON_AddRawToObject(row->event, name, value);
    else
        hfv_json_add_text(row->event, name, *value ? value : NULL);
    row->begun = true;
}

void hfv_row_text(hfv_row *row, const char *name, const char *text) {
    put(row, name, text, false);
}

void hfv_row_number(hfv_row *row, const char *name, double value, int digits) {
    char text[32] = "";
    if (isfinite(value)) snprintf(text, sizeof text, "%.*g", digits, value);
    put(row, name, text, true);
}

void hfv_row_estimate(hfv_row *row, const char *name, hfv_estimate estimate, int digits) {
    static const char *const endings[] = {"", "_low", "_high"};
    const double values[] = {estimate.value, estimate.low, estimate.high};
    for (size_t i = 0; i < HFV_COUNT(endings); i++) {
        char column[64];
        snprintf(column, sizeof column, "%s%s", name, endings[i]);
        hfv_row_number(row, column, values[i], digits);
    }
}

void hfv_row_axes(hfv_row *row, const hfv_sweep *sweep, const hfv_sweep_point *point,
                  size_t end_axis) {
    for (size_t axis = 0; axis < end_axis; axis++)
        put(row, hfv_axes[axis].column, hfv_sweep_point_text(sweep, point, axis).text,
            axis != HFV_AXIS_MODE && axis != HFV_AXIS_PROFILE);
}

void hfv_row_settings(hfv_row *row, const hfv_sweep *sweep, const hfv_modem *modem,
                      hfv_receiver_kind receiver) {
    char text[HFV_MAX_PATHS * 96] = "";
    for (size_t i = 0; i < sweep->channel.paths.count; i++) {
        const hfv_channel_path *path = &sweep->channel.paths.paths[i];
        const size_t used = strlen(text);
        snprintf(text + used, sizeof text - used, "%s%.15g:%.15g:%.15g:%.15g", i ? " " : "",
                 path->delay_ms + 0.0, path->gain_db, path->shift_hz, path->spread_hz);
    }
    const double clipped = receiver == HFV_RECEIVER_OURS && !sweep->no_clip;
    hfv_row_text(row, "paths", text);
    hfv_row_number(row, "inverted", sweep->channel.inverted, 1);
    hfv_row_number(row, "tx_clipped", modem->mode == HFV_MODE_AUTO ? NAN : clipped, 1);
    hfv_row_number(row, "seconds", sweep->seconds, 15);
    hfv_row_number(row, "over_s", sweep->over_s, 15);
}

void hfv_remove_stale(const char *path, const hfv_endpoint_options *options) {
    hfv_error is_input;
    if (hfv_output_spares_inputs(path, options, &is_input)) unlink(path);
}

bool hfv_rows_save(const hfv_rows *rows, const char *folder, const char *name,
                   const hfv_endpoint_options *options, hfv_error *error) {
    char path[PATH_MAX + 64];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    size_t first = 0;
    while (first < rows->count && !rows->put(&(hfv_row){0}, rows->user, first)) first++;
    if (first == rows->count) {
        hfv_remove_stale(path, options);
        return true;
    }
    hfv_output_file *file = hfv_output_file_open(path, options, HFV_OUTPUT_WHOLE, error);
    if (!file) return false;
    for (size_t line = first; line <= rows->count; line++) {
        hfv_row row = {.file = file, .is_header = line == first};
        if (rows->put(&row, rows->user, row.is_header ? first : line - 1))
            hfv_output_file_write(file, "\n", 1);
    }
    const bool saved = hfv_output_file_commit(file, error);
    hfv_output_file_close(file);
    return saved;
}

void hfv_rows_report(const hfv_rows *rows, const char *event, hfv_report *report) {
    for (size_t i = 0; report->json && i < rows->count && !hfv_report_failed(report); i++) {
        hfv_row row = {.event = hfv_json_event(event)};
        if (rows->put(&row, rows->user, i))
            hfv_report_json(report, row.event);
        else
            cJSON_Delete(row.event);
    }
}
