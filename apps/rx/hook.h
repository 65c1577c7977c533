/* --on-end: runs the user's command for each transmission, from a thread of its own, so that none
 * can hold up the receiver. They start in order, each when the last has ended or proved slow. */
#ifndef HFV_APPS_RX_HOOK_H
#define HFV_APPS_RX_HOOK_H

#include "apps/report/json.h"
#include "radio/error.h"

typedef struct hfv_hook hfv_hook;

/* `command` must outlive it. NULL on failure. */
hfv_hook *hfv_hook_start(const char *command, hfv_error *error);
/* Never waits. The command gets `event` as one line on its standard input. */
void hfv_hook_post(hfv_hook *hook, const cJSON *event);
/* Starts all that wait, unless they are stuck and the user interrupts, and gives the last ones a
 * while to end. Any that have not are left to run. Accepts NULL. */
void hfv_hook_finish(hfv_hook *hook);

#endif
