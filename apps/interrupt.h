/* Ctrl-C, SIGTERM and SIGHUP ask a command to stop. It finishes its outputs, unless it is a job on
 * files that was killed: that can be run again, so it keeps the older files and fails. */
#ifndef HFV_APPS_INTERRUPT_H
#define HFV_APPS_INTERRUPT_H

#include <stdatomic.h>
#include <stdbool.h>

/* The signal also ends a blocking call with EINTR. Another one, a second or more later, ends the
 * process at once. A closed pipe becomes an error of the write, not a signal. */
void hfv_interrupt_install(void);
/* Safe in any thread. */
bool hfv_interrupted(void);
/* The same as a flag, for an endpoint's `stop`. */
const atomic_bool *hfv_interrupt_flag(void);
/* Raised just before it by SIGTERM and SIGHUP, and not by Ctrl-C. For an endpoint's `abandon`. */
const atomic_bool *hfv_killed_flag(void);

#endif
