/* A recording to be mixed into a channel. */
#ifndef HFV_APPS_SIM_INTERFERENCE_H
#define HFV_APPS_SIM_INTERFERENCE_H

#include "apps/sim/sample_buffer.h"
#include "channel/meter.h"
#include "radio/error.h"

typedef struct {
    hfv_sample_buffer recording; /* Empty if there is none. */
    hfv_signal_power power;
} hfv_interference;

/* Reads `path`, which may be NULL, at the channel's rate. In IQ, audio becomes an upper sideband at
 * 0 Hz. Free it even after a failure. */
bool hfv_interference_load(hfv_interference *interference, const char *path, double rate_hz,
                           bool iq, hfv_error *error);
void hfv_interference_free(hfv_interference *interference);

#endif
