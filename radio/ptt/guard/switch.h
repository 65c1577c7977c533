/* The guard's watch on the operator's PTT switch, which may be on the port that keys the rig. */
#ifndef HFV_RADIO_PTT_GUARD_SWITCH_H
#define HFV_RADIO_PTT_GUARD_SWITCH_H

#include "radio/ptt/method.h"

/* Set `method` and `socket`, and leave the rest zero. */
typedef struct {
    const hfv_ptt_method *method;
    int socket, descriptor;
    bool sensed, held;
    bool armed;  /* It has been seen let go since it was opened. */
    bool warned; /* That it is not armed. */
    double changed_s, reopen_s;
} hfv_guard_switch;

bool hfv_guard_switch_open(hfv_guard_switch *input, hfv_error *error);
/* Call it every few milliseconds. A device that was lost is opened again, unless `keyed`. */
void hfv_guard_switch_watch(hfv_guard_switch *input, bool keyed);

#endif
