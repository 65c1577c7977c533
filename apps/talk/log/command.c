/* `hfvoice log`: lists the log that talk keeps, or exports it. */
#include "apps/command.h"
#include "apps/options/endpoint_options.h"
#include "apps/report/messages.h"
#include "apps/talk/log/adif.h"
#include "apps/talk/settings_file.h"
#include "radio/io/utc.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *logbook, *adif, *config;
    bool with_heard;
    hfv_report report;
} log_settings;

static const hfv_option log_options[] = {
    {HFV_OPTION("adif", "FILE", hfv_parse_file_name, log_settings, adif,
                "write the contacts to FILE as ADIF, or to standard output for -")},
    {HFV_OPTION("heard", NULL, hfv_parse_on, log_settings, with_heard,
                "with --adif, add the stations that were heard, as a listener's reports")},
    {HFV_OPTION("logbook", "FILE", hfv_parse_text, log_settings, logbook,
                "the log to read (the one that talk keeps)")},
    {HFV_OPTION("config", "FILE", hfv_parse_text, log_settings, config,
                "talk's settings file, which may name it (~/.config/hfvoice/talk.conf)")},
    {HFV_OPTION("json", NULL, hfv_parse_on, log_settings, report.json,
                "print each entry as one line of JSON")},
    {0}};

static bool find_log(const log_settings *settings, hfv_path *path, hfv_error *error) {
    hfv_talk_settings *talk = calloc(1, sizeof *talk);
    if (!talk) return hfv_fail(error, "out of memory");
    hfv_talk_settings_init(talk);
    talk->file = settings->config;
    talk->logbook = settings->logbook;
    hfv_settings_file file = {0};
    hfv_arguments none = {.groups = hfv_talk_groups, .settings = talk};
    bool found = talk->logbook || hfv_settings_file_apply(&file, talk, &none, error);
    if (found && talk->logbook)
        snprintf(path->text, sizeof path->text, "%s", talk->logbook);
    else if (found)
        found = hfv_log_usual_path(path) || hfv_fail_usage(error, "name the log with --logbook");
    hfv_settings_file_free(&file);
    free(talk);
    return found && (access(path->text, R_OK) == 0 ||
                     hfv_fail(error, "cannot read the log %s: %s", path->text, strerror(errno)));
}

static void print_entry(void *user, const hfv_log_entry *entry) {
    char utc[HFV_UTC_TEXT_SIZE], dial[32] = "", detail[64] = "";
    hfv_utc_format(entry->utc_s, utc);
    if (isfinite(entry->dial_hz)) snprintf(dial, sizeof dial, "%.3f kHz", entry->dial_hz / 1e3);
    if (isfinite(entry->snr_db)) snprintf(detail, sizeof detail, "SNR %.1f dB", entry->snr_db);
    if (*entry->report_sent)
        snprintf(detail, sizeof detail, "%s %s", entry->report_sent, entry->report_received);
    hfv_report_json(user, hfv_log_entry_json(entry));
    hfv_report_text(user, "%.19sZ %-6s %-14s %13s %-*s%s", utc, hfv_log_kind_names[entry->kind],
                    entry->call, dial, *detail ? 7 : 0, entry->mode, detail);
}

static bool write_adif(const hfv_adif_records *records, const log_settings *settings,
                       const char *log, hfv_error *error) {
    const char *inputs[] = {log, settings->config};
    hfv_endpoint_options options;
    hfv_endpoint_defaults(&options);
    hfv_endpoint_name_inputs(&options, inputs, settings->config ? 2 : 1);
    char *text = hfv_adif_text(records, error);
    hfv_output_file *file =
        text ? hfv_output_file_open(settings->adif, &options, HFV_OUTPUT_WHOLE, error) : NULL;
    if (file) hfv_output_file_write(file, text, strlen(text));
    const bool written = file && hfv_output_file_commit(file, error);
    hfv_output_file_close(file);
    free(text);
    size_t unplaced = 0;
    for (size_t i = 0; i < records->count; i++)
        if (!(records->entries[i].dial_hz > 0)) unplaced++;
    if (written && unplaced)
        hfv_print_warning("%zu of the %zu records have no frequency, which most loggers ask for; "
                          "give talk --rig or --freq",
                          unplaced, records->count);
    return written;
}

static hfv_exit_status run(void *user, hfv_arguments *arguments, hfv_error *error) {
    log_settings *settings = user;
    hfv_path path;
    hfv_adif_records records = {.with_heard = settings->with_heard};
    hfv_log_reading reading = {.on_entry = settings->adif ? hfv_adif_gather : print_entry,
                               .user = settings->adif ? (void *)&records : &settings->report};
    const bool done =
        (settings->adif ? hfv_arguments_refuse(arguments, "json", "does not apply to --adif", error)
                        : hfv_arguments_refuse(arguments, "heard", "needs --adif", error)) &&
        find_log(settings, &path, error) && hfv_log_read(path.text, &reading, error) &&
        (settings->adif ? write_adif(&records, settings, path.text, error)
                        : hfv_report_finish(&settings->report, error));
    if (reading.damaged)
        hfv_print_warning("%s: damaged lines were passed over: %lu", path.text, reading.damaged);
    hfv_adif_free(&records);
    return hfv_exit_status_of(done, error);
}

const hfv_command hfv_log_command = {
    .name = "log",
    .summary = "list the stations heard and worked, or export them as ADIF",
    .usage = "[OPTIONS]",
    .description = "Reads the log that talk keeps. It may be run while talk is.",
    .example = "hfvoice log\nhfvoice log --adif contacts.adi",
    .groups = (const hfv_option_group[]){{"Log", log_options, 0}, {0}},
    .settings_size = sizeof(log_settings),
    .run = run};
