/* The sideband, mode and filter that suit a signal. */
#ifndef HFV_APPS_TALK_TUNING_ADVICE_H
#define HFV_APPS_TALK_TUNING_ADVICE_H

#include "radio/options.h"
#include "radio/ptt/rig.h"

typedef struct {
    bool plain;            /* SSB, not digital voice. */
    hfv_sideband sideband; /* The operator's choice; EITHER leaves it to custom. */
    bool data_port;        /* The sound enters by the rig's data socket. */
} hfv_signal_needs;

hfv_sideband hfv_wanted_sideband(hfv_signal_needs needs, double dial_hz);
hfv_sideband hfv_rig_sideband(const hfv_rig_state *state); /* EITHER in any other mode. */

/* Writes how the rig spoils the signal, in under 60 characters, or nothing if it does not. */
void hfv_rig_advise(const hfv_rig_state *state, hfv_signal_needs needs, char *advice, size_t size);
/* The request that puts a rig in `state` on the wanted sideband at `dial_hz`. It sets the filter if
 * the rig was in another mode, or if that is too narrow and it may `widen` it. */
hfv_rig_state hfv_rig_remedy(const hfv_rig_state *state, hfv_signal_needs needs, double dial_hz,
                             bool widen);

#endif
