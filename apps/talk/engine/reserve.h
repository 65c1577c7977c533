/* How much an output's queue keeps in hand against a thread that runs late. */
#ifndef HFV_APPS_TALK_ENGINE_RESERVE_H
#define HFV_APPS_TALK_ENGINE_RESERVE_H

#include <math.h>

#define HFV_DEFAULT_RESERVE_S 0.02

/* After an underrun: the machine is busier than `wanted_s` allowed for. */
static inline double hfv_reserve_raised_s(double reserve_s, double wanted_s) {
    const double step_s = 0.03, most_added_s = 0.15;
    return fmin(reserve_s + step_s, wanted_s + most_added_s);
}

#endif
