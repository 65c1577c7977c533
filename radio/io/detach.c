#include "radio/io/detach.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>

void hfv_detach(const char *name, int *sockets, int count) {
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setsid();
    prctl(PR_SET_NAME, name);
    /* By way of higher numbers, so that none lands on another. */
    for (int i = 0; i < count; i++)
        sockets[i] = fcntl(sockets[i], F_DUPFD, HFV_DETACHED_SOCKET + count);
    for (int i = 0; i < count; i++) sockets[i] = dup2(sockets[i], HFV_DETACHED_SOCKET + i);
    closefrom(HFV_DETACHED_SOCKET + count);
    const int nothing = open("/dev/null", O_RDWR);
    dup2(nothing, STDIN_FILENO);
    dup2(nothing, STDOUT_FILENO);
    if (nothing > HFV_DETACHED_SOCKET) close(nothing);
}
