/* How much an output's queue keeps in hand against a thread that runs late. */
#ifndef HFV_APPS_TALK_ENGINE_RESERVE_H
#define HFV_APPS_TALK_ENGINE_RESERVE_H

#include "radio/live/port.h"

#include <math.h>

#define HFV_DEFAULT_RESERVE_S 0.02

typedef struct {
    double now_s, most_s;
} hfv_reserve;

/* On top of what is wanted, it allows for a device that draws twice in a row. */
static inline hfv_reserve hfv_reserve_for(const hfv_port *output, double wanted_s) {
    const double first_s = wanted_s + hfv_port_draw_s(output), most_added_s = 0.15;
    return (hfv_reserve){first_s, first_s + most_added_s};
}

/* After an underrun: the machine is busier than was allowed for. */
static inline void hfv_reserve_raise(hfv_reserve *reserve) {
    const double step_s = 0.03;
    reserve->now_s = fmin(reserve->now_s + step_s, reserve->most_s);
}

#endif
