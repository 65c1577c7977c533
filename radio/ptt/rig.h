/* The rig's dial, mode and filter, through the guard, which alone owns the control port. Nothing is
 * asked of the rig while it is keyed, and what was asked before a key order is finished first.
 * For one thread, which need not be the PTT's. */
#ifndef HFV_RADIO_PTT_RIG_H
#define HFV_RADIO_PTT_RIG_H

#include "radio/ptt/ptt.h"

#include <math.h>

typedef struct hfv_rig hfv_rig;

enum { HFV_RIG_MODE_BYTES = 16 };

typedef struct {
    double dial_hz;                /* NaN if it is not known. */
    char mode[HFV_RIG_MODE_BYTES]; /* Hamlib's name, such as USB or PKTUSB; empty likewise. */
    double passband_hz;            /* NaN likewise. */
} hfv_rig_state;

#define HFV_RIG_UNKNOWN ((hfv_rig_state){.dial_hz = NAN, .passband_hz = NAN})

/* Whether the options name a control port, by --rig or by --ptt. */
bool hfv_rig_is_named(const hfv_ptt_options *options);
/* Shares the guard of `ptt`, which has the same options and must outlive it. If `ptt` is NULL it
 * forks a guard that never keys. NULL on failure. */
hfv_rig *hfv_rig_open(const hfv_ptt_options *options, hfv_ptt *ptt, hfv_error *error);
void hfv_rig_close(hfv_rig *rig); /* Accepts NULL. */

/* Asks for those fields of `wanted` that are known. It does not wait. */
void hfv_rig_request(hfv_rig *rig, hfv_rig_state wanted);
/* Call it many times a second, to follow the knob. False once for each request that failed, and
 * once each time that the rig is lost. */
bool hfv_rig_poll(hfv_rig *rig, hfv_error *error);
hfv_rig_state hfv_rig_state_of(const hfv_rig *rig);
bool hfv_rig_is_changing(const hfv_rig *rig); /* A request has yet to be answered. */

/* Makes a request, which may be HFV_RIG_UNKNOWN, and waits until the rig has been read. */
bool hfv_rig_set(hfv_rig *rig, hfv_rig_state wanted, hfv_error *error);

/* A mode that is neither sideband takes both sides of the dial. */
hfv_emission hfv_rig_emission(const hfv_rig_state *state);

#endif
