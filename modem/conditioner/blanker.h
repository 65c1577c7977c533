/* Replaces static crashes with zeros, which cost the signal far less. A crash is a short burst far
 * above a running mean of the power. */
#ifndef HFV_MODEM_CONDITIONER_BLANKER_H
#define HFV_MODEM_CONDITIONER_BLANKER_H

#include "modem/baseband.h"

/* Start it zeroed. */
typedef struct {
    float level; /* The power of what was let through. */
    int blanked; /* Samples in a row. */
} hfv_blanker;

void hfv_blanker_run(hfv_blanker *blanker, float complex block[HFV_BASEBAND_BLOCK]);

#endif
