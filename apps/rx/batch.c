#include "apps/rx/batch.h"

#include "apps/command.h"
#include "apps/interrupt.h"
#include "apps/jobs.h"
#include "apps/options/endpoint_options.h"
#include "apps/report/messages.h"
#include "apps/report/progress.h"
#include "apps/rx/delivery.h"
#include "apps/rx/job.h"
#include "radio/endpoint.h"

#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    uint64_t fingerprint; /* For the archive; taken before it is read, as it may yet grow. */
    bool skipped;
    double bytes;
} recording;

typedef struct {
    hfv_rx_settings *settings;
    recording *recordings;
    size_t count, skipped;
    bool skipped_a_signal;
    hfv_rx_delivery delivery;
    hfv_sequencer *lanes;                             /* One for each recording. */
    atomic_size_t read, with_signal, failed, misused; /* Counts of recordings. */
    atomic_size_t transmissions;
} batch;

static void decode(batch *run, size_t index) {
    const hfv_rx_job job = {.settings = run->settings,
                            .origin = {.file = run->settings->endpoint.inputs[index],
                                       .outlet = {run->lanes, index},
                                       .live = run->delivery.live,
                                       .archive = run->delivery.archive,
                                       .fingerprint = run->recordings[index].fingerprint},
                            .give_up = &run->delivery.give_up,
                            .progress = run->recordings[index].bytes};
    unsigned transmissions = 0;
    hfv_error error;
    if (hfv_rx_job_run(&job, &transmissions, &error)) {
        run->read++;
        run->with_signal += transmissions > 0;
        const hfv_record done = {.kind = HFV_RECORD_DONE,
                                 .recording = {job.origin.fingerprint, transmissions}};
        if (job.origin.archive && !hfv_interrupted() && !atomic_load(job.give_up))
            hfv_record_put(run->lanes, index, &done);
    } else {
        hfv_outlet_print(&job.origin.outlet, HFV_RECORD_ERROR, "%s", error.text);
        run->failed++;
        run->misused += error.usage;
    }
    run->transmissions += transmissions;
}

static void run_job(void *user, size_t index) {
    batch *run = user;
    if (atomic_load(&run->delivery.give_up)) return;
    if (!run->recordings[index].skipped) decode(run, index);
    hfv_sequencer_close_lane(run->lanes, index);
    if (!hfv_sequencer_check(run->lanes, &(hfv_error){0}))
        atomic_store(&run->delivery.give_up, true);
}

static bool plan_recording(batch *run, size_t index, hfv_error *error) {
    const hfv_endpoint_options *options = &run->settings->endpoint;
    recording *next = &run->recordings[index];
    struct stat status;
    next->bytes =
        run->count > 1 && stat(options->inputs[index], &status) == 0 ? (double)status.st_size : 1;
    hfv_archive *archive = run->delivery.archive;
    if (!archive || run->delivery.live) return true;
    next->fingerprint = hfv_recording_fingerprint(
        options->inputs + index, run->settings->join ? options->input_count : 1, options);
    const char *heard = hfv_ledger_find(&archive->ledger, HFV_LEDGER_DONE, next->fingerprint);
    next->skipped = heard != NULL;
    run->skipped += next->skipped;
    run->skipped_a_signal |= heard && *heard != '0';
    return hfv_archive_clear_unfinished(archive, next->fingerprint, error);
}

static bool decode_all(batch *run, hfv_error *error) {
    run->recordings = calloc(run->count, sizeof *run->recordings);
    run->lanes = hfv_sequencer_create(hfv_rx_deliver, &run->delivery);
    if (!run->recordings || !run->lanes)
        return hfv_fail(error, "%s", hfv_status_text(HFV_ERR_MEMORY));
    double total_bytes = 0;
    for (size_t i = 0; i < run->count; i++) {
        if (!plan_recording(run, i, error)) return false;
        if (!run->recordings[i].skipped) total_bytes += run->recordings[i].bytes;
    }
    if (run->skipped > 0)
        hfv_print_note("%s already holds %zu of the %zu recordings", run->settings->out_dir,
                       run->skipped, run->count);
    if (!run->delivery.live) hfv_progress_begin("decoding", total_bytes);
    hfv_run_jobs(run->count, run->settings->threads, run_job, run);
    hfv_progress_end();
    const bool heard = run->with_signal > 0 || (run->delivery.live && run->transmissions > 0);
    return hfv_sequencer_check(run->lanes, error) &&
           hfv_rx_delivery_finish(&run->delivery, run->read > 0, heard, error);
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
    const size_t due = run->count - run->skipped;
    hfv_print_note("%zu transmission%s in %zu of %zu files", transmissions,
                   transmissions == 1 ? "" : "s", (size_t)run->with_signal, due);
    if (failed > 0) hfv_print_note("%zu could not be read", failed);
    if (last_input_seems_an_output(run->settings))
        hfv_print_note("Every operand of rx is an input; -o names the output.");
    if (hfv_interrupted()) hfv_print_note("%zu were not begun", due - read - failed);
    if (transmissions == 0 && read > 0) hfv_print_note("Run one file alone for advice.");
}

/* A resumed run ends as it would have in one go. */
static hfv_exit_status status_of(const batch *run) {
    if (run->misused == run->count) return HFV_EXIT_USAGE;
    if (run->failed > 0) return HFV_EXIT_FAILED;
    return run->transmissions > 0 || run->skipped_a_signal ? HFV_EXIT_DONE : HFV_EXIT_NO_SIGNAL;
}

hfv_exit_status hfv_rx_run_batch(hfv_rx_settings *settings, hfv_error *error) {
    const bool live = hfv_rx_is_live(settings);
    batch run = {.settings = settings,
                 .count = hfv_rx_recording_count(settings),
                 .delivery = {.settings = settings, .live = live}};
    /* Other pipes are decoded as deeply as files are, and to the same result. */
    const bool someone_waits = hfv_endpoint_is_device(settings->endpoint.inputs[0]) ||
                               (live && hfv_endpoint_is_device(settings->speech_path));
    if (isnan(settings->receiver.lookahead_s))
        settings->receiver.lookahead_s =
            someone_waits ? HFV_RX_LIVE_LOOKAHEAD_S : HFV_RX_MAX_LOOKAHEAD_S;
    const bool done = hfv_rx_delivery_open(&run.delivery, error) && decode_all(&run, error);
    if (done && run.count > 1 && run.skipped < run.count) summarise(&run);
    if (done && run.transmissions > 0 && run.delivery.archive)
        hfv_print_note("To browse them, open %s", run.delivery.archive->index.page_path.text);
    hfv_sequencer_destroy(run.lanes);
    hfv_rx_delivery_close(&run.delivery);
    free(run.recordings);
    return done ? status_of(&run) : hfv_exit_status_of(false, error);
}
