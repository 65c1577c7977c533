/* How much stronger SSB has to be for the same STOI, read from its own curve in the sweep. */
#ifndef HFV_APPS_SIM_GAIN_H
#define HFV_APPS_SIM_GAIN_H

#include "apps/sim/columns.h"
#include "apps/sim/table.h"

#define HFV_LEAST_GAIN_COLUMN "gain_over_ssb_at_least_db"

typedef struct {
    double db;       /* NaN if SSB's curve does not show it. */
    double least_db; /* A lower bound, where that curve ends too low. Else NaN. */
} hfv_gain;

/* The sweep must have SSB. */
hfv_gain hfv_gain_over_ssb(const hfv_outcome *outcome, size_t point, hfv_receiver_kind receiver);
void hfv_line_add_gain(hfv_table_line *line, hfv_gain gain);

#endif
