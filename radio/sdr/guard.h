/* Some SDRs go on transmitting when the program dies. Only one process can hold such a device, so
 * this guard waits beside the program, and once that has gone opens the device and closes it. */
#ifndef HFV_RADIO_SDR_GUARD_H
#define HFV_RADIO_SDR_GUARD_H

#include "radio/error.h"

#include <sys/types.h>

/* All zeros while there is none. */
typedef struct {
    pid_t process;
    int socket;
} hfv_sdr_guard;

/* Call it before the device is opened, so that the guard inherits nothing of it. */
bool hfv_sdr_guard_start(hfv_sdr_guard *guard, const char *arguments, hfv_error *error);
/* The guard acts only if the last word was `on_air`. */
void hfv_sdr_guard_tell(const hfv_sdr_guard *guard, bool on_air);
void hfv_sdr_guard_end(hfv_sdr_guard *guard);

#endif
