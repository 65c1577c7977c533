/* Wall time for the parts that work with devices. */
#ifndef HFV_RADIO_LIVE_CLOCK_H
#define HFV_RADIO_LIVE_CLOCK_H

#include "radio/io/utc.h"

#include <time.h>

/* A signal may cut it short. */
static inline void hfv_sleep_s(double seconds) {
    const time_t whole = (time_t)seconds;
    nanosleep(&(struct timespec){whole, (long)((seconds - (double)whole) * 1e9)}, NULL);
}

#endif
