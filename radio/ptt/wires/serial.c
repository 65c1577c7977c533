/* A serial port's RTS and DTR, which key, and its CTS and DSR, which are read. */
#include "radio/ptt/wires/wire.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <termios.h>

static int bit_of(const hfv_ptt_method *method) {
    static const int bits[] = {[HFV_PTT_RTS] = TIOCM_RTS,
                               [HFV_PTT_DTR] = TIOCM_DTR,
                               [HFV_PTT_CTS] = TIOCM_CTS,
                               [HFV_PTT_DSR] = TIOCM_DSR};
    return bits[method->kind];
}

static bool drive_bits(int descriptor, int bits, bool high) {
    return ioctl(descriptor, high ? TIOCMBIS : TIOCMBIC, &bits) == 0;
}

static bool drive(int descriptor, const hfv_ptt_method *method, bool high) {
    return drive_bits(descriptor, bit_of(method), high);
}

static bool sense(int descriptor, const hfv_ptt_method *method, bool *closed) {
    int bits = 0;
    if (ioctl(descriptor, TIOCMGET, &bits) != 0) return false;
    *closed = bits & bit_of(method);
    return true;
}

/* Linux raises both wires on opening a port. The one that does not key may work a Morse key. */
static bool go_idle(int descriptor, int high_bits) {
    return drive_bits(descriptor, (TIOCM_RTS | TIOCM_DTR) & ~high_bits, false) &&
           (!high_bits || drive_bits(descriptor, high_bits, true));
}

/* Flow control would move RTS. Hanging up lowers both wires when the port closes: a last
 * safeguard, unless low is what keys. */
static void set_port_modes(int descriptor, bool invert) {
    struct termios modes;
    if (tcgetattr(descriptor, &modes) != 0) return;
    modes.c_cflag &= ~(tcflag_t)(CRTSCTS | HUPCL);
    modes.c_cflag |= invert ? CLOCAL : CLOCAL | HUPCL;
    tcsetattr(descriptor, TCSANOW, &modes);
}

static bool set_up_output(int descriptor, const hfv_ptt_method *method) {
    const int high_bits = method->options.invert ? bit_of(method) : 0;
    if (!go_idle(descriptor, high_bits)) return false;
    set_port_modes(descriptor, method->options.invert);
    /* Some drivers raise RTS as they leave flow control. */
    return go_idle(descriptor, high_bits);
}

/* Either output might key a rig, so one is high only if it was named to feed the switch. */
static bool set_up_input(int descriptor, const hfv_ptt_method *method) {
    return go_idle(descriptor, method->pin) && sense(descriptor, method, &(bool){0});
}

static int open_port(const hfv_ptt_method *method, bool output, hfv_error *error) {
    const int descriptor =
        hfv_wire_open_device(method->device, O_RDWR, "are you in the group dialout?", error);
    if (descriptor < 0 || (output ? set_up_output : set_up_input)(descriptor, method))
        return descriptor;
    return hfv_wire_give_up(descriptor,
                            output ? "it is not a serial port with RTS and DTR"
                                   : "it is not a serial port with CTS and DSR",
                            error);
}

const hfv_wire_driver hfv_serial_wire = {.open = open_port, .drive = drive, .sense = sense};
