#include "apps/report/report.h"

#include "apps/options/endpoint_options.h"
#include "apps/report/messages.h"
#include "apps/report/safe_text.h"
#include "radio/formats/content.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

const hfv_option hfv_report_options[] = {
    {HFV_OPTION("json", NULL, hfv_parse_on, hfv_report, json,
                "print each result as one line of JSON")},
    {HFV_OPTION("log", "FILE", hfv_parse_file_name, hfv_report, log_path,
                "write the results to FILE, not to standard output")},
    {HFV_OPTION("append", NULL, hfv_parse_on, hfv_report, append,
                "add to the file of --log, rather than replace it")},
    {0}};

bool hfv_report_open(hfv_report *report, bool stdout_is_taken, const hfv_endpoint_options *options,
                     hfv_error *error) {
    report->to_stderr = stdout_is_taken;
    if (!report->log_path) return !report->append || hfv_fail_usage(error, "--append needs --log");
    if (stdout_is_taken && hfv_output_is_stdout(report->log_path))
        return hfv_fail_usage(error, "--log cannot share standard output with another output");
    if (!hfv_output_spares_inputs(report->log_path, options, error) ||
        !hfv_content_check_name(report->log_path, HFV_CONTENT_TEXT, error))
        return false;
    const hfv_output_mode mode = report->append ? HFV_OUTPUT_APPEND : HFV_OUTPUT_LIVE;
    report->log = hfv_output_file_open(report->log_path, options, mode, error);
    return report->log != NULL;
}

static bool write_line(const hfv_report *report, const char *line) {
    if (!report->log) return hfv_print_safe_line(report->to_stderr ? stderr : stdout, "", line);
    hfv_error told_at_finish;
    hfv_output_file_printf(report->log, "%s\n", line);
    return hfv_output_file_flush(report->log, &told_at_finish);
}

/* Frees `line`, which is NULL if memory ran out. The lock of stderr orders all that is printed. */
static void put(hfv_report *report, char *line) {
    flockfile(stderr);
    if (!report->failure && !(line && write_line(report, line)))
        report->failure = errno ? errno : EIO;
    funlockfile(stderr);
    free(line);
}

void hfv_report_text(hfv_report *report, const char *format, ...) {
    if (report->json) return;
    va_list arguments;
    va_start(arguments, format);
    put(report, hfv_format_for_terminal(format, arguments));
    va_end(arguments);
}

void hfv_report_json(hfv_report *report, cJSON *object) {
    if (report->json) put(report, hfv_json_line(object));
    cJSON_Delete(object);
}

bool hfv_report_failed(hfv_report *report) {
    flockfile(stderr);
    const bool failed = report->failure != 0;
    funlockfile(stderr);
    return failed;
}

bool hfv_report_finish(hfv_report *report, hfv_error *error) {
    if (report->log && !hfv_output_file_commit(report->log, error)) return false;
    if (!report->failure) return true;
    return hfv_fail(error, "cannot print the results: %s", strerror(report->failure));
}

void hfv_report_close(hfv_report *report) {
    hfv_output_file_close(report->log);
    report->log = NULL;
}
