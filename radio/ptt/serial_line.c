/* Keys by a serial port's RTS or DTR. */
#include "radio/ptt/line.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

typedef struct {
    hfv_ptt_line line;
    int descriptor;
    int wire; /* TIOCM_RTS or TIOCM_DTR. */
    bool invert;
} serial_line;

static bool drive(const serial_line *serial, int wires, bool high) {
    return ioctl(serial->descriptor, high ? TIOCMBIS : TIOCMBIC, &wires) == 0;
}

static hfv_line_result set(hfv_ptt_line *line, bool keyed, hfv_error *error) {
    const serial_line *serial = (serial_line *)line;
    if (drive(serial, serial->wire, keyed != serial->invert)) return HFV_LINE_SET;
    hfv_fail(error, "%s", strerror(errno));
    return HFV_LINE_REFUSED;
}

static void close_line(hfv_ptt_line *line) {
    const serial_line *serial = (serial_line *)line;
    if (serial->descriptor >= 0) close(serial->descriptor);
    free(line);
}

/* Linux raises both wires on opening a port. The one that does not key may work a Morse key. */
static bool go_idle(const serial_line *serial) {
    const int both = TIOCM_RTS | TIOCM_DTR;
    if (!serial->invert) return drive(serial, both, false);
    return drive(serial, both & ~serial->wire, false) && drive(serial, serial->wire, true);
}

/* Flow control would move RTS. Hanging up lowers both wires when the port closes: a last
 * safeguard, unless low is what keys. */
static void set_port_modes(const serial_line *serial) {
    struct termios modes;
    if (tcgetattr(serial->descriptor, &modes) != 0) return;
    modes.c_cflag &= ~(tcflag_t)(CRTSCTS | HUPCL);
    modes.c_cflag |= serial->invert ? CLOCAL : CLOCAL | HUPCL;
    tcsetattr(serial->descriptor, TCSANOW, &modes);
}

static bool open_port(serial_line *serial, const char *device, hfv_error *error) {
    serial->descriptor = open(device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (serial->descriptor < 0)
        return hfv_fail(error, "%s%s", strerror(errno),
                        errno == EACCES ? " (are you in the group dialout?)" : "");
    if (!go_idle(serial))
        return hfv_fail(error, "it is not a serial port with RTS and DTR (%s)", strerror(errno));
    set_port_modes(serial);
    /* Some drivers raise RTS as they leave flow control. */
    return go_idle(serial) || hfv_fail(error, "%s", strerror(errno));
}

hfv_ptt_line *hfv_serial_line_open(const hfv_ptt_method *method, hfv_error *error) {
    serial_line *serial = malloc(sizeof *serial);
    if (!serial) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *serial = (serial_line){.line = {set, close_line},
                            .wire = method->kind == HFV_PTT_RTS ? TIOCM_RTS : TIOCM_DTR,
                            .invert = method->options.invert};
    if (open_port(serial, method->device, error)) return &serial->line;
    close_line(&serial->line);
    return NULL;
}
