/* Moves the radio's ports that are IQ, as an SDR's are, to one dial together. It never waits. */
#ifndef HFV_APPS_TALK_TUNING_PORTS_H
#define HFV_APPS_TALK_TUNING_PORTS_H

#include "apps/talk/wiring.h"

typedef struct {
    double dial_hz;
    hfv_sideband sideband;
} hfv_port_dial;

/* Set `wiring`, and both dials to where the ports were opened. Then change only `wanted`. */
typedef struct {
    const hfv_wiring *wiring;
    hfv_port_dial at; /* NaN if the two ports could not be brought together again. */
    hfv_port_dial wanted, asked;
    bool asking, returning, adrift;
} hfv_port_tuner;

/* False once for each failure, after which the ports go back to where they were. */
bool hfv_port_tuner_run(hfv_port_tuner *tuner, hfv_error *error);
bool hfv_port_tuner_is_moving(const hfv_port_tuner *tuner);
/* The ports have been opened afresh, and must be brought back to the dial. */
void hfv_port_tuner_restart(hfv_port_tuner *tuner);

#endif
