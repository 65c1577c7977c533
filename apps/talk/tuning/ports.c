#include "apps/talk/tuning/ports.h"

#include <math.h>

enum { PORTS = 2 };

static hfv_port *tunable_port(const hfv_port_tuner *tuner, int index) {
    hfv_port *port = index ? tuner->wiring->radio_out : tuner->wiring->radio_in;
    return port && port->tunable ? port : NULL;
}

bool hfv_port_tuner_is_moving(const hfv_port_tuner *tuner) {
    const hfv_port_dial *at = &tuner->at, *wanted = &tuner->wanted;
    return tuner->asking || tuner->adrift ||
           (!isnan(wanted->dial_hz) &&
            (wanted->dial_hz != at->dial_hz || wanted->sideband != at->sideband));
}

void hfv_port_tuner_restart(hfv_port_tuner *tuner) {
    tuner->asking = false;
    tuner->adrift = !isnan(tuner->wanted.dial_hz);
}

static void ask(hfv_port_tuner *tuner) {
    tuner->asked = tuner->wanted;
    tuner->asking = true;
    tuner->returning = tuner->adrift && tuner->asked.dial_hz == tuner->at.dial_hz;
    tuner->adrift = false;
    for (int i = 0; i < PORTS; i++) {
        hfv_port *port = tunable_port(tuner, i);
        if (port) hfv_port_tune(port, tuner->asked.dial_hz, tuner->asked.sideband, &(hfv_error){0});
    }
}

bool hfv_port_tuner_run(hfv_port_tuner *tuner, hfv_error *error) {
    if (!tuner->wiring->radio_in || !hfv_port_tuner_is_moving(tuner)) return true;
    if (!tuner->asking) ask(tuner);
    bool failed = false;
    for (int i = 0; i < PORTS; i++) {
        const hfv_port *port = tunable_port(tuner, i);
        const hfv_port_tune_state state =
            port ? hfv_port_tune_outcome(port, error) : HFV_PORT_TUNED;
        if (state == HFV_PORT_TUNING) return true;
        failed |= state == HFV_PORT_TUNE_FAILED;
    }
    tuner->asking = false;
    if (!failed) {
        tuner->at = tuner->asked;
        return true;
    }
    /* One of the two may have moved. */
    if (tuner->returning) tuner->at.dial_hz = NAN;
    tuner->wanted = tuner->at;
    tuner->adrift = !isnan(tuner->at.dial_hz);
    return false;
}
