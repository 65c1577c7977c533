/* Where the records of all recordings end up, in order: the report, the output files, the archive's
 * index and the user's command. */
#ifndef HFV_APPS_RX_DELIVERY_H
#define HFV_APPS_RX_DELIVERY_H

#include "apps/rx/archive/archive.h"
#include "apps/rx/hook.h"
#include "apps/rx/outputs.h"

typedef struct {
    hfv_rx_settings *settings;
    bool live;
    hfv_rx_outputs outputs;
    hfv_archive *archive; /* Each may be NULL. */
    hfv_hook *hook;
    atomic_bool give_up; /* Something can no longer be written. */
    bool archive_failed;
    hfv_error archive_failure;
} hfv_rx_delivery;

/* Start with `settings` and `live`, and the rest zeroed. Close it even if this fails. */
bool hfv_rx_delivery_open(hfv_rx_delivery *delivery, hfv_error *error);
/* An hfv_record_fn, whose `user` is the delivery. */
void hfv_rx_deliver(void *user, const void *bytes, size_t size);
/* A run that heard nothing leaves older files as they were, and one that read nothing its log. */
bool hfv_rx_delivery_finish(hfv_rx_delivery *delivery, bool any_read, bool any_heard,
                            hfv_error *error);
void hfv_rx_delivery_close(hfv_rx_delivery *delivery);

#endif
