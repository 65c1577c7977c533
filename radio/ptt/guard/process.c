/* Starting the guard, and the messages to and from it. */
#include "radio/live/clock.h"
#include "radio/ptt/guard/guard.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

enum { FIRST_SOCKET = STDERR_FILENO + 1 };

/* Leaves the terminal's session, takes a name that `killall hfvoice` passes over, and keeps only
 * the sockets and standard error. */
static void detach(int sockets[HFV_GUARD_JOBS]) {
    setsid();
    prctl(PR_SET_NAME, "hfv-ptt-guard");
    for (int job = 0; job < HFV_GUARD_JOBS; job++) {
        const int moved = fcntl(sockets[job], F_DUPFD, FIRST_SOCKET + HFV_GUARD_JOBS);
        close(sockets[job]);
        sockets[job] = moved;
    }
    for (int job = 0; job < HFV_GUARD_JOBS; job++)
        sockets[job] = dup2(sockets[job], FIRST_SOCKET + job);
    closefrom(FIRST_SOCKET + HFV_GUARD_JOBS);
    const int nothing = open("/dev/null", O_RDWR);
    dup2(nothing, STDIN_FILENO);
    dup2(nothing, STDOUT_FILENO);
    if (nothing >= FIRST_SOCKET) close(nothing);
}

static void close_all(const int *descriptors, int count) {
    for (int i = 0; i < count; i++) close(descriptors[i]);
}

pid_t hfv_guard_fork(const hfv_guard_duties *duties, int sockets[HFV_GUARD_JOBS],
                     hfv_error *error) {
    int theirs[HFV_GUARD_JOBS], made = 0;
    for (int ends[2]; made < HFV_GUARD_JOBS; made++) {
        if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) break;
        sockets[made] = ends[0];
        theirs[made] = ends[1];
    }
    /* The guard never unblocks them, for whatever ends the program must leave it to clean up. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t program = getpid(), child = made == HFV_GUARD_JOBS ? fork() : -1;
    if (child == 0) {
        close_all(sockets, made);
        detach(theirs);
        hfv_guard_run(duties, program, theirs);
    }
    if (child < 0) hfv_fail(error, "the PTT's guard process cannot start: %s", strerror(errno));
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    close_all(theirs, made);
    if (child < 0) close_all(sockets, made);
    return child < 0 ? 0 : child;
}

bool hfv_guard_send(int socket, const void *message, size_t size) {
    return send(socket, message, size, MSG_DONTWAIT | MSG_NOSIGNAL) == (ssize_t)size;
}

hfv_guard_mail hfv_guard_receive(int socket, void *message, size_t size, double wait_s) {
    const double deadline_s = hfv_steady_seconds() + wait_s;
    for (;;) {
        const ssize_t got = recv(socket, message, size, MSG_DONTWAIT);
        if (got == (ssize_t)size) return HFV_GUARD_MAIL;
        /* This tells that the other side left mail unread. What it sent is still to come. */
        if (got < 0 && errno == ECONNRESET) continue;
        if (got >= 0 || (errno != EAGAIN && errno != EINTR)) return HFV_GUARD_HUNG_UP;
        const double left_s = deadline_s - hfv_steady_seconds();
        if (left_s <= 0) return HFV_GUARD_NO_MAIL;
        poll(&(struct pollfd){.fd = socket, .events = POLLIN}, 1, (int)ceil(1000 * left_s));
    }
}
