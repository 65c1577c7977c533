#include "apps/rx/batch.h"

#include "apps/command.h"
#include "apps/folder.h"
#include "apps/interrupt.h"
#include "apps/jobs.h"
#include "apps/options/endpoint_options.h"
#include "apps/plot/canvas.h"
#include "apps/report/messages.h"
#include "apps/report/progress.h"
#include "apps/rx/job.h"
#include "apps/rx/outputs.h"
#include "radio/endpoint.h"

#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    hfv_rx_settings *settings;
    size_t recordings;
    bool live;
    hfv_rx_outputs outputs;
    hfv_sequencer *lanes; /* One for each recording. */
    atomic_bool give_up;
    atomic_size_t read, with_signal, failed, misused; /* Counts of recordings. */
    atomic_size_t transmissions;
} batch;

/* The size of a plain file, or else -1. */
static double input_bytes(const char *name) {
    const hfv_endpoint_kind kind = hfv_endpoint_kind_of(name);
    struct stat status = {.st_mode = S_IFCHR};
    if (kind == HFV_ENDPOINT_STANDARD) fstat(STDIN_FILENO, &status);
    if (kind == HFV_ENDPOINT_FILE && stat(name, &status) != 0) return 0;
    return S_ISREG(status.st_mode) || S_ISDIR(status.st_mode) ? (double)status.st_size : -1;
}

static void report_end(const batch *run, const hfv_transmission_record *ended) {
    hfv_report *report = &run->settings->report;
    const char *saved_name = ended->saved_name[0] ? ended->saved_name : NULL;
    if (report->json) {
        cJSON *event = hfv_heard_end_event(&ended->heard);
        if (saved_name) hfv_json_add_text(event, "saved_as", saved_name);
        hfv_report_json(report, event);
        return;
    }
    hfv_report_end(report, &ended->heard);
    if (saved_name)
        hfv_report_text(report, "   saved as %s/%s.*", run->settings->out_dir, saved_name);
}

static void deliver(void *user, const void *bytes, size_t size) {
    (void)size;
    batch *run = user;
    const hfv_record *record = bytes;
    hfv_report *report = &run->settings->report;
    switch (record->kind) {
    case HFV_RECORD_HEADING:
        if (report->json) hfv_print_note("%s", record->text);
        hfv_report_text(report, "%s", record->text);
        break;
    case HFV_RECORD_NOTE: hfv_print_note("%s", record->text); break;
    case HFV_RECORD_WARNING: hfv_print_warning("%s", record->text); break;
    case HFV_RECORD_ERROR: hfv_print_error("%s", record->text); break;
    case HFV_RECORD_START:
        /* From a file, the end follows at once and says it all. */
        if (report->json || run->live) hfv_report_start(report, &record->transmission.heard);
        break;
    case HFV_RECORD_END: report_end(run, &record->transmission); break;
    default:
        if (!hfv_rx_outputs_write(&run->outputs, record)) atomic_store(&run->give_up, true);
        return;
    }
    if (hfv_report_failed(report)) atomic_store(&run->give_up, true);
}

static void decode_recording(void *user, size_t index) {
    batch *run = user;
    if (atomic_load(&run->give_up)) return;
    const hfv_rx_job job = {
        .settings = run->settings,
        .outlet = {run->lanes, index},
        .live = run->live,
        .give_up = &run->give_up,
        .progress = run->recordings == 1 ? 1 : input_bytes(run->settings->endpoint.inputs[index])};
    unsigned transmissions = 0;
    hfv_error error;
    if (hfv_rx_job_run(&job, &transmissions, &error)) {
        run->read++;
        run->with_signal += transmissions > 0;
    } else {
        hfv_outlet_print(&job.outlet, HFV_RECORD_ERROR, "%s", error.text);
        run->failed++;
        run->misused += error.usage;
    }
    run->transmissions += transmissions;
    hfv_sequencer_close_lane(run->lanes, index);
    if (!hfv_sequencer_check(run->lanes, &error)) atomic_store(&run->give_up, true);
}

static bool is_stdout(const char *path) {
    return path && hfv_output_is_stdout(path);
}

/* The plot comes last, and an hour's decoding should not end in finding that it cannot. */
static bool plot_can_be_saved(const hfv_rx_settings *settings, hfv_error *error) {
    if (!hfv_plot_path_check(settings->plot_path, error)) return false;
    hfv_output_file *trial =
        hfv_output_file_open(settings->plot_path, &settings->endpoint, HFV_OUTPUT_WHOLE, error);
    const bool opened = trial != NULL;
    hfv_output_file_close(trial);
    return opened;
}

static bool open_outputs(batch *run, hfv_error *error) {
    hfv_rx_settings *settings = run->settings;
    const hfv_rx_output_paths paths = {settings->speech_path, settings->frames_path,
                                       settings->soft_path, run->live};
    const bool stdout_is_taken = is_stdout(paths.speech) || is_stdout(paths.frames) ||
                                 is_stdout(paths.soft) || is_stdout(settings->plot_path);
    if (settings->plot_path && !plot_can_be_saved(settings, error)) return false;
    if (settings->out_dir && !hfv_make_folder(settings->out_dir, error)) return false;
    if (!hfv_rx_outputs_open(&run->outputs, &paths, &settings->endpoint, error)) return false;
    if (!hfv_report_open(&settings->report, stdout_is_taken, &settings->endpoint, error))
        return false;
    run->lanes = hfv_sequencer_create(deliver, run);
    return run->lanes || hfv_fail(error, "%s", hfv_status_text(HFV_ERR_MEMORY));
}

/* A run that heard nothing leaves older files as they were. A pipe is always given a whole, if
 * empty, stream, and so is a live recording. */
static bool finish_outputs(batch *run, hfv_error *error) {
    hfv_rx_settings *settings = run->settings;
    if (!hfv_sequencer_check(run->lanes, error)) return false;
    if (hfv_rx_abandoned(settings)) {
        /* What a pipe was given cannot be taken back, so it is still made whole. */
        if (is_stdout(settings->speech_path)) hfv_rx_outputs_finish(&run->outputs, error);
        return hfv_fail(error, "killed before all was decoded; older files are kept");
    }
    if (run->read > 0 && !hfv_report_finish(&settings->report, error)) return false;
    const bool wanted = run->with_signal > 0 || atomic_load(&run->give_up) ||
                        (run->live && run->transmissions > 0) ||
                        (run->read > 0 && is_stdout(settings->speech_path));
    return !wanted || hfv_rx_outputs_finish(&run->outputs, error);
}

/* tx and decode take IN OUT, so people expect it here. */
static bool last_input_seems_an_output(const hfv_rx_settings *settings) {
    const hfv_endpoint_options *options = &settings->endpoint;
    return options->input_count == 2 && !settings->speech_path && !settings->out_dir &&
           hfv_endpoint_kind_of(options->inputs[1]) == HFV_ENDPOINT_FILE &&
           access(options->inputs[1], F_OK) != 0;
}

static void summarise(const batch *run) {
    const size_t transmissions = run->transmissions, read = run->read, failed = run->failed;
    hfv_print_note("%zu transmission%s in %zu of %zu files", transmissions,
                   transmissions == 1 ? "" : "s", (size_t)run->with_signal, run->recordings);
    if (failed > 0) hfv_print_note("%zu could not be read", failed);
    if (last_input_seems_an_output(run->settings))
        hfv_print_note("Every operand of rx is an input; -o names the output.");
    if (hfv_interrupted()) hfv_print_note("%zu were not begun", run->recordings - read - failed);
    if (transmissions == 0 && read > 0) hfv_print_note("Run one file alone for advice.");
}

static hfv_exit_status status_of(const batch *run) {
    if (run->misused == run->recordings) return HFV_EXIT_USAGE;
    if (run->failed > 0) return HFV_EXIT_FAILED;
    return run->transmissions > 0 ? HFV_EXIT_DONE : HFV_EXIT_NO_SIGNAL;
}

hfv_exit_status hfv_rx_run_batch(hfv_rx_settings *settings, hfv_error *error) {
    batch run = {.settings = settings, .recordings = hfv_rx_recording_count(settings)};
    double total_bytes = 0;
    for (size_t i = 0; i < settings->endpoint.input_count; i++) {
        const double bytes = input_bytes(settings->endpoint.inputs[i]);
        run.live = run.live || bytes < 0;
        total_bytes += bytes;
    }
    /* Other pipes are decoded as deeply as files are, and to the same result. */
    const bool someone_waits = hfv_endpoint_is_device(settings->endpoint.inputs[0]) ||
                               (run.live && hfv_endpoint_is_device(settings->speech_path));
    if (isnan(settings->receiver.lookahead_s))
        settings->receiver.lookahead_s =
            someone_waits ? HFV_RX_LIVE_LOOKAHEAD_S : HFV_RX_MAX_LOOKAHEAD_S;
    bool done = open_outputs(&run, error);
    if (done) {
        if (!run.live) hfv_progress_begin("decoding", run.recordings == 1 ? 1 : total_bytes);
        hfv_run_jobs(run.recordings, settings->threads, decode_recording, &run);
        hfv_progress_end();
        done = finish_outputs(&run, error);
    }
    if (done && run.recordings > 1) summarise(&run);
    hfv_sequencer_destroy(run.lanes);
    hfv_report_close(&settings->report);
    hfv_rx_outputs_close(&run.outputs);
    return done ? status_of(&run) : hfv_exit_status_of(false, error);
}
