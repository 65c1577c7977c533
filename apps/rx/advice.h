/* What to tell a listener whose recording gave nothing, or little. */
#ifndef HFV_APPS_RX_ADVICE_H
#define HFV_APPS_RX_ADVICE_H

#include "apps/rx/record.h"
#include "apps/rx/settings.h"

typedef struct {
    unsigned transmissions;
    uint64_t frames, lost;
    double length_s; /* Of what was read. */
    bool has_sound;
} hfv_rx_tally;

void hfv_rx_advise(const hfv_outlet *outlet, const hfv_rx_settings *settings,
                   const hfv_source_info *source, const hfv_rx_tally *tally);

#endif
