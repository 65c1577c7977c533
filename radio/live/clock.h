/* Wall time for the parts that work with devices. */
#ifndef HFV_RADIO_LIVE_CLOCK_H
#define HFV_RADIO_LIVE_CLOCK_H

#include <time.h>

/* Never steps; counts from an arbitrary moment. */
static inline double hfv_clock_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* Seconds since 1970. */
static inline double hfv_clock_utc_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* A signal may cut it short. */
static inline void hfv_sleep_s(double seconds) {
    const time_t whole = (time_t)seconds;
    nanosleep(&(struct timespec){whole, (long)((seconds - (double)whole) * 1e9)}, NULL);
}

#endif
