/* The guard: a forked process that alone works the PTT line. A rig stays keyed when the program
 * that keyed it dies, so the guard outlives that program, and unkeys when it ends, stops, falls
 * silent or passes the time limit. The two talk over a socket that keeps messages whole. */
#ifndef HFV_RADIO_PTT_GUARD_H
#define HFV_RADIO_PTT_GUARD_H

#include "radio/ptt/method.h"

#include <stdint.h>

/* Sent again and again as a sign of life. The guard acts once on each number. */
typedef struct {
    uint32_t number;
    bool keyed;
} hfv_guard_order;

/* The first one tells whether the line opened. */
typedef struct {
    uint32_t number; /* The order last carried out. */
    bool keyed;      /* As far as is known; true while the rig will not unkey. */
    bool faulted;
    hfv_error fault;
} hfv_guard_report;

/* Runs in the child of a fork(). It ends once the other end of `socket` is closed. */
_Noreturn void hfv_guard_run(const hfv_ptt_method *method, int socket);

#endif
