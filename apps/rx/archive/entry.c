#include "apps/rx/archive/entry.h"

#include <errno.h>
#include <string.h>

bool hfv_archive_entry_open(hfv_archive_entry *entry, const hfv_entry_request *request,
                            hfv_error *error) {
    const hfv_archive *archive = request->archive;
    *entry = (hfv_archive_entry){.archive = archive};
    if (!hfv_archive_reserve_name(entry->name, archive->folder, request->heard, error))
        return false;
    entry->provisional = true;
    if (!hfv_ledger_write(&archive->ledger, HFV_LEDGER_BEGUN, request->recording, entry->name))
        return hfv_fail(error, "cannot write in %s: %s", archive->folder, strerror(errno));
    for (hfv_archive_part part = 0; part < HFV_PART_COUNT; part++)
        hfv_archive_path(&entry->paths[part], archive->folder, entry->name, part);
    if (!archive->keeps_signals) return true;
    entry->signal = hfv_signal_file_open(entry->paths[HFV_PART_SIGNAL].text, request->history,
                                         request->heard, request->start_s, error);
    return entry->signal != NULL;
}

bool hfv_archive_entry_begin(hfv_archive_entry *entry, hfv_mode mode, bool live,
                             const hfv_endpoint_options *options, hfv_error *error) {
    const hfv_rx_output_paths paths = {
        .speech = mode == HFV_MODE_OPAQUE ? NULL : entry->paths[HFV_PART_SPEECH].text,
        .frames = entry->paths[HFV_PART_FRAMES].text,
        .live = live};
    /* The name is new, so it is no input's, and a week of them need not be looked at. */
    hfv_endpoint_options new_file = *options;
    new_file.input_count = 0;
    new_file.abandon = NULL;
    if (!hfv_rx_outputs_open(&entry->outputs, &paths, &new_file, error)) return false;
    entry->provisional = !live;
    return true;
}

bool hfv_archive_entry_finish(hfv_archive_entry *entry, hfv_error *error) {
    if (!hfv_rx_outputs_finish(&entry->outputs, error)) return false;
    entry->provisional = false;
    return true;
}

bool hfv_archive_entry_add_signal(hfv_archive_entry *entry, double end_s, hfv_error *error) {
    const bool added = !entry->signal || hfv_signal_file_finish(entry->signal, end_s, error);
    /* What was written of one that failed is room for the row. */
    hfv_signal_file_close(entry->signal);
    entry->signal = NULL;
    return added;
}

bool hfv_archive_entry_add_plot(const hfv_archive_entry *entry, const hfv_plot_log *plot,
                                hfv_error *error) {
    return hfv_transmission_page_save(plot, entry->paths[HFV_PART_PLOT].text, NULL, error);
}

void hfv_archive_entry_close(hfv_archive_entry *entry) {
    hfv_rx_outputs_close(&entry->outputs);
    hfv_signal_file_close(entry->signal);
    if (!entry->provisional) return;
    hfv_archive_remove_files(entry->archive->folder, entry->name);
    hfv_ledger_write(&entry->archive->ledger, HFV_LEDGER_DROPPED, 0, entry->name);
}
