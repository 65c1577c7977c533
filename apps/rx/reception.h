/* Runs the receiver over one reading of one recording, and turns what it hears into records. */
#ifndef HFV_APPS_RX_RECEPTION_H
#define HFV_APPS_RX_RECEPTION_H

#include "apps/rx/advice.h"
#include "apps/rx/origin.h"
#include "apps/rx/settings.h"

typedef struct hfv_reception hfv_reception;

/* NULL on failure. */
hfv_reception *hfv_reception_create(const hfv_rx_settings *settings, const hfv_rx_origin *origin,
                                    const hfv_source_info *source, hfv_error *error);
/* Takes a block as the source gave it, with the source's info as it is now. */
bool hfv_reception_push(hfv_reception *reception, const hfv_source_info *source,
                        const hfv_block *block, const float *samples, hfv_error *error);
/* Ends every transmission. Call it after a failure too, for the sake of what was heard. */
bool hfv_reception_finish(hfv_reception *reception, hfv_error *error);
/* Does nothing without --plot. */
bool hfv_reception_save_plot(const hfv_reception *reception, hfv_error *error);
hfv_rx_tally hfv_reception_tally(const hfv_reception *reception);
void hfv_reception_destroy(hfv_reception *reception); /* Accepts NULL. */

#endif
