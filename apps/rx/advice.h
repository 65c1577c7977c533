/* What to tell a listener whose recording gave nothing, or little. */
#ifndef HFV_APPS_RX_ADVICE_H
#define HFV_APPS_RX_ADVICE_H

#include "apps/rx/record.h"
#include "apps/rx/settings.h"

typedef struct {
    unsigned transmissions;
    uint64_t frames, lost;
    double length_s;         /* Of what was read. */
    hfv_input_reading level; /* Likewise. */
    double loudest_s;
    bool hearing, busy; /* A transmission is under way; one may be about to be. */
} hfv_rx_tally;

void hfv_rx_advise(const hfv_outlet *outlet, const hfv_rx_settings *settings,
                   const hfv_source_info *source, const hfv_rx_tally *tally);
void hfv_rx_warn_of_overdrive(const hfv_outlet *outlet, const hfv_source_info *source,
                              hfv_input_reading level);

#endif
