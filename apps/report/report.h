/* Where a command's results go: a line each, as text or JSON, flushed at once. */
#ifndef HFV_APPS_REPORT_REPORT_H
#define HFV_APPS_REPORT_REPORT_H

#include "apps/options/option.h"
#include "apps/report/json.h"
#include "radio/io/output_file.h"

/* Zeroed, it prints text to standard output, and need not be opened. Any thread may print. */
typedef struct {
    bool json;
    const char *log_path;
    bool append;
    bool to_stderr;
    hfv_output_file *log;
    int failure; /* The errno of the first line that could not be written, or 0. */
} hfv_report;

extern const hfv_option hfv_report_options[]; /* --json, --log and --append fill an hfv_report. */

/* If `stdout_is_taken` by samples, results go to standard error unless there is a log. */
bool hfv_report_open(hfv_report *report, bool stdout_is_taken, const hfv_endpoint_options *options,
                     hfv_error *error);
/* Prints a line, made safe for a terminal, unless the report is JSON. */
void hfv_report_text(hfv_report *report, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Prints `object` if the report is JSON, and deletes it either way. */
void hfv_report_json(hfv_report *report, cJSON *object);
/* Whether a line could not be written, so that there is no use in carrying on. */
bool hfv_report_failed(hfv_report *report);
/* Says so if a line could not be written. */
bool hfv_report_finish(hfv_report *report, hfv_error *error);
/* An older log stays as it was if nothing was printed and the report was not finished. */
void hfv_report_close(hfv_report *report);

#endif
