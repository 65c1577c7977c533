/* The files that the archive gets for one transmission. */
#ifndef HFV_APPS_RX_ARCHIVE_ENTRY_H
#define HFV_APPS_RX_ARCHIVE_ENTRY_H

#include "apps/plot/recording_page.h"
#include "apps/rx/archive/archive.h"
#include "apps/rx/archive/names.h"
#include "apps/rx/archive/signal_file.h"
#include "apps/rx/outputs.h"

typedef struct {
    const hfv_archive *archive;
    char name[HFV_SAVED_NAME_BYTES]; /* With no folder and no extension. */
    hfv_path paths[HFV_PART_COUNT];
    hfv_rx_outputs outputs;
    hfv_signal_file *signal; /* Or NULL. */
    bool provisional;        /* Its files go again unless it is finished. */
} hfv_archive_entry;

typedef struct {
    const hfv_archive *archive;
    uint64_t recording; /* Its fingerprint. */
    const hfv_heard *heard;
    const hfv_history *history;
    double start_s; /* In the history. */
} hfv_entry_request;

/* Names it and begins its signal, as soon as it is known of. Close it even if this fails. */
bool hfv_archive_entry_open(hfv_archive_entry *entry, const hfv_entry_request *request,
                            hfv_error *error);
/* Opens `outputs`, once the mode is settled. */
bool hfv_archive_entry_begin(hfv_archive_entry *entry, hfv_mode mode, bool live,
                             const hfv_endpoint_options *options, hfv_error *error);
/* Saves the speech and the frames, after which the entry stays. */
bool hfv_archive_entry_finish(hfv_archive_entry *entry, hfv_error *error);
/* It ends at `end_s` in the history. */
bool hfv_archive_entry_add_signal(hfv_archive_entry *entry, double end_s, hfv_error *error);
/* `plot` has just been given its end. */
bool hfv_archive_entry_add_plot(const hfv_archive_entry *entry, const hfv_plot_log *plot,
                                hfv_error *error);
void hfv_archive_entry_close(hfv_archive_entry *entry); /* Accepts a zeroed one. */

#endif
