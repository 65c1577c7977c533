/* How the stages of a command's pipelines ended. A shell tells only of the last, and `pipefail`
 * is not in every /bin/sh and changes what && does. So bash, acting as sh, keeps a record. */
#ifndef HFV_APPS_SIM_MODEMS_STAGES_H
#define HFV_APPS_SIM_MODEMS_STAGES_H

#include <signal.h>
#include <stdbool.h>

#define HFV_STAGES_SHELL "/bin/bash"
#define HFV_STAGES_DESCRIPTOR 19 /* Of the record. A script for sh can name none above 9. */

/* The command as a script for that shell, for the caller to free; or NULL. */
char *hfv_stages_script(const char *command);

/* The status of an early stage that crashed, or else of one that failed in the pipeline that came
 * last; or 0. SIGPIPE is neither. */
int hfv_stages_fault(int record, bool only_crashes);

/* A shell gives the signal that ended a command as 128 + N. 0 if there was none. */
static inline int hfv_signal_in_status(int status) {
    return status > 128 && status < 128 + SIGRTMIN ? status - 128 : 0;
}

#endif
