/* The whole receiver for one audio channel: it gives the same baseband to every waveform. */
#ifndef HFV_LINK_MONITOR_H
#define HFV_LINK_MONITOR_H

#include <hfvoice/receiver.h>

#include <complex.h>

typedef struct hfv_monitor hfv_monitor;

/* It ignores the config's rate and tuning. Each transmission takes the id
 * after `*last_id`, which monitors may share. NULL without memory. */
hfv_monitor *hfv_monitor_create(const hfv_rx_config *config, unsigned *last_id);
void hfv_monitor_destroy(hfv_monitor *monitor); /* Accepts NULL. */

/* Begins a stream whose first sample lies at `start_s`. Any earlier one must have been finished. */
void hfv_monitor_start(hfv_monitor *monitor, double start_s);
/* Takes finite samples at 7200 Hz, with each tone at its audio frequency. Real audio will do. */
void hfv_monitor_push(hfv_monitor *monitor, const float complex *samples, size_t count);
/* Whether a transmission, or the preamble of one, is under way. */
bool hfv_monitor_is_busy(const hfv_monitor *monitor);
/* Decodes all that is held, and ends any transmission. */
void hfv_monitor_finish(hfv_monitor *monitor);

#endif
