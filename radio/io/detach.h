/* For a forked process that must outlive the program, to clean up after it. */
#ifndef HFV_RADIO_IO_DETACH_H
#define HFV_RADIO_IO_DETACH_H

#include <unistd.h>

#define HFV_DETACHED_SOCKET (STDERR_FILENO + 1)

/* Leaves the terminal's session, blocks every signal, and takes a `name` that `killall hfvoice`
 * passes over. Only standard error and the `sockets` stay open, renumbered from
 * HFV_DETACHED_SOCKET. */
void hfv_detach(const char *name, int *sockets, int count);

#endif
