/* A connection to a rig through Hamlib: on a serial port, or by rigctld. Its calls block, so they
 * belong in the guard. Errors give the bare cause. */
#ifndef HFV_RADIO_PTT_HAMLIB_RIG_H
#define HFV_RADIO_PTT_HAMLIB_RIG_H

#include "radio/ptt/hamlib_library.h"
#include "radio/ptt/line.h"

struct hfv_hamlib_rig {
    const hfv_ptt_method *method;
    hfv_hamlib api;
    RIG *handle;
    bool networked, connected;
    bool out_of_step; /* An answer is overdue, and would be taken for the next one. */
};

/* `method` must outlive it. NULL on failure. */
hfv_hamlib_rig *hfv_hamlib_rig_open(const hfv_ptt_method *method, hfv_error *error);
void hfv_hamlib_rig_close(hfv_hamlib_rig *rig); /* Accepts NULL. */

/* Gives Hamlib's code. Orders that wait on the old connection are lost sight of. */
int hfv_hamlib_rig_reconnect(hfv_hamlib_rig *rig);
/* Mends a connection that is broken or out of step. Only while no key order is unanswered. */
bool hfv_hamlib_rig_prepare(hfv_hamlib_rig *rig, hfv_error *error);
/* Notes what the code from one of Hamlib's calls says of the connection. True for RIG_OK. */
bool hfv_hamlib_rig_check(hfv_hamlib_rig *rig, int code, hfv_error *error);

/* The rig or its back end lacks the function, so nothing was sent. */
static inline bool hfv_hamlib_lacks(int code) {
    return code == -RIG_ENIMPL || code == -RIG_ENAVAIL;
}

#endif
