/* Starting the guard, and the messages to and from it. */
#include "radio/io/detach.h"
#include "radio/live/clock.h"
#include "radio/ptt/guard/guard.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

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
    /* From its first instant, whatever ends the program must leave the guard to clean up. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t program = getpid(), child = made == HFV_GUARD_JOBS ? fork() : -1;
    if (child == 0) {
        close_all(sockets, made);
        hfv_detach("hfv-ptt-guard", theirs, HFV_GUARD_JOBS);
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
