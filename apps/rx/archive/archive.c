#include "apps/rx/archive/archive.h"

#include "apps/folder.h"
#include "apps/interrupt.h"
#include "apps/report/messages.h"
#include "apps/rx/archive/names.h"
#include "dsp/maths.h"
#include "radio/io/output_file.h"
#include "radio/live/clock.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static hfv_path path_in(const hfv_archive *archive, const char *name) {
    hfv_path path;
    snprintf(path.text, sizeof path.text, "%s/%s", archive->folder, name);
    return path;
}

static bool outputs_spare_index(const hfv_archive *archive, const hfv_rx_settings *settings,
                                hfv_error *error) {
    const char *const outputs[] = {settings->frames_path, settings->soft_path,
                                   settings->report.log_path};
    const hfv_path table = path_in(archive, "index.csv"), page = path_in(archive, "index.html");
    for (size_t i = 0; i < HFV_COUNT(outputs); i++)
        if (outputs[i] && (hfv_output_paths_collide(outputs[i], table.text) ||
                           hfv_output_paths_collide(outputs[i], page.text)))
            return hfv_fail_usage(error, "%s is the index of --out-dir; choose another output",
                                  outputs[i]);
    return true;
}

static bool quota_spares_inputs(const hfv_archive *archive, const hfv_rx_settings *settings,
                                hfv_error *error) {
    const hfv_path signals = path_in(archive, HFV_SIGNALS_FOLDER);
    hfv_path kept, input;
    if (isinf(settings->keep_bytes) || !realpath(signals.text, kept.text)) return true;
    const size_t length = strlen(kept.text);
    for (size_t i = 0; i < settings->endpoint.input_count; i++)
        if (realpath(settings->endpoint.inputs[i], input.text) &&
            strncmp(input.text, kept.text, length) == 0 && input.text[length] == '/')
            return hfv_fail_usage(error, "--keep could drop the input %s; choose another --out-dir",
                                  settings->endpoint.inputs[i]);
    return true;
}

/* Two at once, as from a timer, would each take the other's work for unfinished. */
static bool await_turn(const hfv_archive *archive, hfv_error *error) {
    const double poll_s = 0.1;
    for (bool said = false; flock(archive->ledger.file, LOCK_EX | LOCK_NB) != 0; said = true) {
        if (errno != EWOULDBLOCK) break;
        if (hfv_interrupted()) return hfv_fail(error, "stopped before anything was decoded");
        if (!said) hfv_print_note("%s: waiting for another run with --resume", archive->folder);
        hfv_sleep_s(poll_s);
    }
    return true;
}

static bool open_ledger(hfv_archive *archive, bool live, bool resume, hfv_error *error) {
    const hfv_path path = path_in(archive, HFV_LEDGER_NAME);
    /* Without its index, the folder holds nothing that counts. */
    if (archive->index.was_missing) unlink(path.text);
    if (live) return true;
    if (!hfv_ledger_open(&archive->ledger, path.text, error)) return false;
    if (!resume) return true;
    if (!await_turn(archive, error)) return false;
    FILE *file = fopen(path.text, "re");
    const bool loaded = (file && hfv_ledger_load(&archive->ledger, file)) ||
                        hfv_fail(error, "%s: %s", path.text, strerror(errno));
    if (file) fclose(file);
    return loaded;
}

hfv_archive *hfv_archive_open(const hfv_rx_settings *settings, bool live, hfv_error *error) {
    hfv_archive *archive = calloc(1, sizeof *archive);
    if (!archive) {
        hfv_fail(error, "%s", hfv_status_text(HFV_ERR_MEMORY));
        return NULL;
    }
    archive->folder = archive->index.folder = settings->out_dir;
    archive->keeps_signals = settings->keep_bytes > 0;
    archive->index.quota.limit_bytes = settings->keep_bytes;
    archive->ledger.file = -1;
    const hfv_path signals = path_in(archive, HFV_SIGNALS_FOLDER);
    if (hfv_make_folder(archive->folder, error) && outputs_spare_index(archive, settings, error) &&
        quota_spares_inputs(archive, settings, error) &&
        (!archive->keeps_signals || hfv_make_folder(signals.text, error)) &&
        hfv_index_refresh(&archive->index, error) &&
        open_ledger(archive, live, settings->resume, error))
        return archive;
    hfv_archive_close(archive);
    return NULL;
}

static bool note(const hfv_archive *archive, hfv_ledger_step step, uint64_t fingerprint,
                 const char *text, hfv_error *error) {
    return hfv_ledger_write(&archive->ledger, step, fingerprint, text) ||
           hfv_fail(error, "cannot write %s/%s: %s", archive->folder, HFV_LEDGER_NAME,
                    strerror(errno));
}

static bool drop(hfv_archive *archive, const char *name, hfv_error *error) {
    if (!hfv_index_remove(&archive->index, name, error)) return false;
    hfv_archive_remove_files(archive->folder, name);
    return note(archive, HFV_LEDGER_DROPPED, 0, name, error);
}

bool hfv_archive_clear_unfinished(hfv_archive *archive, uint64_t recording, hfv_error *error) {
    const hfv_ledger *ledger = &archive->ledger;
    for (size_t i = 0; i < ledger->count && ledger->lines[i].step == HFV_LEDGER_BEGUN; i++)
        if (ledger->lines[i].fingerprint == recording &&
            !drop(archive, ledger->lines[i].text, error))
            return false;
    return true;
}

bool hfv_archive_add(hfv_archive *archive, const hfv_transmission_record *saved, hfv_error *error) {
    const char *name = saved->saved_name;
    /* Where the names are the same, the piece had gone already. */
    if (saved->replaces && strcmp(saved->replaces, name) != 0 &&
        !drop(archive, saved->replaces, error))
        return false;
    cJSON *event = hfv_record_end_event(saved);
    const bool added = event ? hfv_index_add(&archive->index, event, error)
                             : hfv_fail(error, "%s", hfv_status_text(HFV_ERR_MEMORY));
    cJSON_Delete(event);
    if (!added || archive->ledger.file < 0) return added;
    return (saved->interrupted || saved->lacks_signal ||
            note(archive, HFV_LEDGER_WHOLE, hfv_transmission_fingerprint(&saved->heard), name,
                 error)) &&
           (!saved->piece || note(archive, HFV_LEDGER_CUT, saved->piece, name, error));
}

bool hfv_archive_note_done(hfv_archive *archive, const hfv_recording_record *done,
                           hfv_error *error) {
    char count[16];
    snprintf(count, sizeof count, "%u", done->transmissions);
    return note(archive, HFV_LEDGER_DONE, done->fingerprint, count, error);
}

void hfv_archive_close(hfv_archive *archive) {
    if (!archive) return;
    hfv_ledger_close(&archive->ledger);
    free(archive);
}
