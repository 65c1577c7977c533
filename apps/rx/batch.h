/* Decodes all of the recordings on all cores, and gives their results in the order named. */
#ifndef HFV_APPS_RX_BATCH_H
#define HFV_APPS_RX_BATCH_H

#include "apps/exit_status.h"
#include "apps/rx/settings.h"

hfv_exit_status hfv_rx_run_batch(hfv_rx_settings *settings, hfv_error *error);

#endif
