#include "apps/rx/delivery.h"

#include "apps/plot/canvas.h"
#include "apps/report/messages.h"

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

bool hfv_rx_delivery_open(hfv_rx_delivery *delivery, hfv_error *error) {
    hfv_rx_settings *settings = delivery->settings;
    const hfv_rx_output_paths paths = {settings->speech_path, settings->frames_path,
                                       settings->soft_path, settings->dibits_path, delivery->live};
    const bool stdout_is_taken = is_stdout(paths.speech) || is_stdout(paths.frames) ||
                                 is_stdout(paths.soft) || is_stdout(paths.dibits) ||
                                 is_stdout(settings->plot_path);
    if (settings->plot_path && !plot_can_be_saved(settings, error)) return false;
    if (settings->out_dir) {
        delivery->archive = hfv_archive_open(settings, delivery->live, error);
        if (!delivery->archive) return false;
    }
    if (!hfv_rx_outputs_open(&delivery->outputs, &paths, &settings->endpoint, error) ||
        !hfv_report_open(&settings->report, stdout_is_taken, &settings->endpoint, error))
        return false;
    if (settings->on_end) delivery->hook = hfv_hook_start(settings->on_end, error);
    return delivery->hook || !settings->on_end;
}

/* Whoever is told of a transmission can count on finding it in the archive. */
static void deliver_end(hfv_rx_delivery *delivery, const hfv_transmission_record *ended) {
    hfv_report *report = &delivery->settings->report;
    if (ended->saved_name[0] && !ended->held_before && !delivery->archive_failed)
        delivery->archive_failed =
            !hfv_archive_add(delivery->archive, ended, &delivery->archive_failure);
    cJSON *event = hfv_record_end_event(ended);
    /* One that a kill or a full disk cut short is left for the next run. */
    const bool dropped =
        delivery->archive ? !ended->saved_name[0] || ended->lacks_signal || delivery->archive_failed
                          : hfv_rx_abandoned(delivery->settings);
    if (delivery->hook && !ended->held_before && !dropped) hfv_hook_post(delivery->hook, event);
    hfv_report_json(report, event);
    if (report->json) return;
    hfv_report_end(report, &ended->heard);
    if (ended->saved_name[0])
        hfv_report_text(report, "   %s as %s/%s.*", ended->held_before ? "already held" : "saved",
                        delivery->settings->out_dir, ended->saved_name);
}

void hfv_rx_deliver(void *user, const void *bytes, size_t size) {
    (void)size;
    hfv_rx_delivery *delivery = user;
    const hfv_record *record = bytes;
    hfv_report *report = &delivery->settings->report;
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
        if (report->json || delivery->live) hfv_report_start(report, &record->transmission.heard);
        break;
    case HFV_RECORD_END: deliver_end(delivery, &record->transmission); break;
    case HFV_RECORD_DONE:
        if (!delivery->archive_failed)
            delivery->archive_failed = !hfv_archive_note_done(delivery->archive, &record->recording,
                                                              &delivery->archive_failure);
        break;
    default:
        if (!hfv_rx_outputs_write(&delivery->outputs, record))
            atomic_store(&delivery->give_up, true);
        return;
    }
    if (delivery->archive_failed || hfv_report_failed(report))
        atomic_store(&delivery->give_up, true);
}

bool hfv_rx_delivery_finish(hfv_rx_delivery *delivery, bool any_read, bool any_heard,
                            hfv_error *error) {
    hfv_rx_settings *settings = delivery->settings;
    /* A pipe is always given a whole, if empty, stream. */
    const bool to_pipe = any_read && is_stdout(settings->speech_path);
    if (hfv_rx_abandoned(settings)) {
        if (to_pipe) hfv_rx_outputs_finish(&delivery->outputs, error);
        return hfv_fail(error, "killed before all was decoded; older files are kept");
    }
    if (delivery->archive_failed) {
        *error = delivery->archive_failure;
        return false;
    }
    if (any_read && !hfv_report_finish(&settings->report, error)) return false;
    const bool wanted = any_heard || to_pipe || atomic_load(&delivery->give_up);
    return !wanted || hfv_rx_outputs_finish(&delivery->outputs, error);
}

void hfv_rx_delivery_close(hfv_rx_delivery *delivery) {
    hfv_report_close(&delivery->settings->report);
    hfv_rx_outputs_close(&delivery->outputs);
    hfv_archive_close(delivery->archive);
    hfv_hook_finish(delivery->hook);
}
