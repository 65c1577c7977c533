#include "radio/io/detach.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>

void hfv_detach(const char *name, int socket) {
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setsid();
    prctl(PR_SET_NAME, name);
    dup2(socket, HFV_DETACHED_SOCKET);
    closefrom(HFV_DETACHED_SOCKET + 1);
    const int nothing = open("/dev/null", O_RDWR);
    dup2(nothing, STDIN_FILENO);
    dup2(nothing, STDOUT_FILENO);
    if (nothing > HFV_DETACHED_SOCKET) close(nothing);
}
