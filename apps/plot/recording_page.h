/* One page about a recording or a transmission in it, gathered in bounded memory as it is read. */
#ifndef HFV_APPS_PLOT_RECORDING_PAGE_H
#define HFV_APPS_PLOT_RECORDING_PAGE_H

#include "apps/report/transmission.h"

typedef struct hfv_plot_log hfv_plot_log;

/* Copies `source`. NULL without memory; if that runs out later, saving fails. */
hfv_plot_log *hfv_plot_log_create(const hfv_source_info *source);
/* Takes each block before the receiver does, with the source's info as it is now. */
void hfv_plot_log_samples(hfv_plot_log *log, const hfv_source_info *source, const hfv_block *block,
                          const float *samples);
/* `heard` is the transmission so far. Its id is one that no other open transmission has. */
void hfv_plot_log_frame(hfv_plot_log *log, const hfv_heard *heard,
                        const hfv_rx_diagnostics *diagnostics);
void hfv_plot_log_end(hfv_plot_log *log, const hfv_heard *heard);
/* Lets go of the transmissions that have ended, where no page of the whole will be drawn. */
void hfv_plot_log_forget(hfv_plot_log *log);
void hfv_plot_log_destroy(hfv_plot_log *log); /* Accepts NULL. */

/* Both save as hfv_canvas_save() does. The first shows everything, even if nothing was found. */
bool hfv_recording_page_save(const hfv_plot_log *log, const char *path,
                             const hfv_endpoint_options *options, hfv_error *error);
/* Shows the transmission that was last given to hfv_plot_log_end(). */
bool hfv_transmission_page_save(const hfv_plot_log *log, const char *path,
                                const hfv_endpoint_options *options, hfv_error *error);

#endif
