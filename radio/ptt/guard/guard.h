/* The guard: a forked process that alone works the PTT line, the rig's control port and the
 * operator's switch. A rig stays keyed when the program that keyed it dies, so the guard outlives
 * that program, and unkeys when it ends, stops, falls silent or passes the time limit. Each of the
 * three jobs has a socket that keeps messages whole. */
#ifndef HFV_RADIO_PTT_GUARD_GUARD_H
#define HFV_RADIO_PTT_GUARD_GUARD_H

#include "radio/ptt/rig.h"

#include <stdint.h>
#include <sys/types.h>

/* How the loud fault begins. */
#define HFV_STILL_KEYED "THE RIG MAY STILL BE TRANSMITTING"
#define HFV_NOT_AS_ORDERED "not keyed: the radio did not take the change that came before"

typedef struct {
    hfv_ptt_method ptt, rig, input; /* The last two have no spelling if there is none. */
    bool inherits_keyed_rig;        /* From a guard that was lost. It is only to unkey. */
    bool inherits_pending_order;
} hfv_guard_duties;

/* Sent again and again as a sign of life. The guard acts once on each number. */
typedef struct {
    uint32_t number;
    bool keyed;
} hfv_guard_order;

/* The first one tells whether everything opened. */
typedef struct {
    uint32_t number; /* The order last carried out. */
    bool keyed;      /* From just before a key order until the rig has confirmed an unkey. */
    bool stuck;      /* It would not unkey. */
    bool faulted;
    hfv_error fault;
} hfv_guard_report;

typedef struct {
    uint32_t number;
    hfv_rig_state wanted;
} hfv_dial_request;

typedef enum { HFV_DIAL_READ, HFV_DIAL_UNREADABLE, HFV_DIAL_NOT_ASKED } hfv_dial_reading;

/* One answers all requests up to its number. */
typedef struct {
    uint32_t number;
    hfv_dial_reading reading;
    hfv_rig_state state;
    bool refused; /* A change was not made. */
    hfv_error cause;
} hfv_dial_answer;

/* Sent on each change. */
typedef struct {
    bool held;
    hfv_error trouble; /* Its text is empty if there is none. */
} hfv_switch_report;

/* Gives the process, or 0 on failure, and the program's end of each socket. The guard ends once the
 * keying socket is closed and the rig is unkeyed. */
pid_t hfv_guard_fork(const hfv_guard_duties *duties, int sockets[HFV_GUARD_JOBS], hfv_error *error);
/* What the child does, with its end of each socket. */
_Noreturn void hfv_guard_run(const hfv_guard_duties *duties, pid_t program,
                             const int sockets[HFV_GUARD_JOBS]);

typedef enum { HFV_GUARD_MAIL, HFV_GUARD_NO_MAIL, HFV_GUARD_HUNG_UP } hfv_guard_mail;

/* For either side. Sending never waits. */
bool hfv_guard_send(int socket, const void *message, size_t size);
hfv_guard_mail hfv_guard_receive(int socket, void *message, size_t size, double wait_s);

#endif
