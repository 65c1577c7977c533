/* What the library's modes share under `sim`. */
#ifndef HFV_APPS_SIM_MODEMS_LIBRARY_H
#define HFV_APPS_SIM_MODEMS_LIBRARY_H

#include "apps/sim/trial.h"

#include <hfvoice/receiver.h>
#include <hfvoice/transmitter.h>

hfv_tx_config hfv_trial_tx_config(const hfv_trial *trial, hfv_sample_buffer *signal);
/* With no callbacks. */
hfv_rx_config hfv_trial_rx_config(const hfv_trial *trial);
bool hfv_receive_whole(const hfv_rx_config *config, const hfv_sample_buffer *audio,
                       hfv_error *error);

#endif
