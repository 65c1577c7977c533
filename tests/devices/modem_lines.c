/* Preloaded, this gives a pseudo-terminal the RTS and DTR that it lacks. Both start high, as Linux
 * leaves them on opening a port, and each change is added to the file that $MODEM_LINES names. */
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static int lines = TIOCM_RTS | TIOCM_DTR;

static void set_lines(int wanted) {
    const char *path = getenv("MODEM_LINES");
    const int log = wanted == lines || !path ? -1 : open(path, O_WRONLY | O_CREAT | O_APPEND, 0600);
    lines = wanted;
    if (log < 0) return;
    dprintf(log, "rts=%d dtr=%d\n", !!(lines & TIOCM_RTS), !!(lines & TIOCM_DTR));
    close(log);
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's are reserved. */
int ioctl(int descriptor, unsigned long request, ...) {
    va_list arguments;
    va_start(arguments, request);
    int *wires = va_arg(arguments, int *);
    va_end(arguments);
    if ((request != TIOCMBIS && request != TIOCMBIC) || !isatty(descriptor))
        return (int)syscall(SYS_ioctl, descriptor, request, wires);
    set_lines(request == TIOCMBIS ? lines | *wires : lines & ~*wires);
    return 0;
}
