/* Push-to-talk that fails safe. Only opening and closing block. */
#ifndef HFV_RADIO_PTT_PTT_H
#define HFV_RADIO_PTT_PTT_H

#include "radio/ptt/method.h"

typedef struct hfv_ptt hfv_ptt;

typedef enum {
    HFV_PTT_OFF,
    HFV_PTT_CHANGING,
    HFV_PTT_ON,
    HFV_PTT_STUCK /* The rig will not unkey. The guard keeps trying. */
} hfv_ptt_state;

/* Forks the guard, so it is best called before threads start. NULL on failure. */
hfv_ptt *hfv_ptt_open(const hfv_ptt_options *options, hfv_error *error);
const hfv_ptt_method *hfv_ptt_method_of(const hfv_ptt *ptt);
void hfv_ptt_request(hfv_ptt *ptt, bool keyed);
/* Call it many times a second: the guard unkeys for a caller that falls silent. False once for
 * each fault, after which it stays unkeyed until a fresh request. A fault of usage is a key order
 * that was refused for its frequency. */
bool hfv_ptt_poll(hfv_ptt *ptt, hfv_error *error);
hfv_ptt_state hfv_ptt_state_of(const hfv_ptt *ptt);
/* Unkeys, and waits a few seconds for that. False if the rig may still be transmitting, in which
 * case the guard stays and goes on trying. Accepts NULL. */
bool hfv_ptt_close(hfv_ptt *ptt, hfv_error *error);

/* Where a transmitter without a control port is tuned. */
typedef struct {
    hfv_emission emission;
    bool is_sdr;  /* Then a control port is another radio's. */
    bool retuned; /* It is keyed only if the options have bands. */
    bool moving;  /* A key order waits until it has arrived. */
    bool missed;  /* It has only just failed to move, and a key order was meant for elsewhere. */
} hfv_ptt_dial;

/* A key order that comes this soon after a change has failed was given in ignorance of that. */
#define HFV_MISSED_CHANGE_S 0.5

/* These two are for any thread. */

void hfv_ptt_set_dial(hfv_ptt *ptt, hfv_ptt_dial dial);

typedef enum { HFV_GUARD_KEYING, HFV_GUARD_DIAL, HFV_GUARD_SWITCH, HFV_GUARD_JOBS } hfv_guard_job;

/* For rig.h and switch.h. It stays the PTT's. */
int hfv_ptt_socket(const hfv_ptt *ptt, hfv_guard_job job);

#endif
