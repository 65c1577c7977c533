/* Sets a receiver up for a source, from what the source knows and what the user gave. */
#ifndef HFV_APPS_RX_TUNING_H
#define HFV_APPS_RX_TUNING_H

#include "radio/source.h"

#include <hfvoice/receiver.h>

/* Fills in the rate, the kind of samples and where to look.
 * Where only --freq can place an IQ stream on the band, it sets the centre of `source` too. */
bool hfv_rx_tune(hfv_rx_config *config, hfv_source_info *source,
                 const hfv_endpoint_options *options, hfv_error *error);

#endif
