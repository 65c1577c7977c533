/* A key of a keyboard, a pedal or a joystick. A terminal never tells that a key has been let go. */
#include "radio/ptt/wires/wire.h"

#include <fcntl.h>
#include <linux/input.h>
#include <sys/ioctl.h>

/* The kernel's own record of the key is asked for, as events can be lost. */
static bool sense(int descriptor, const hfv_ptt_method *method, bool *closed) {
    enum { WORD_BITS = 8 * sizeof(unsigned long) };
    unsigned long keys[KEY_MAX / WORD_BITS + 1] = {0};
    if (ioctl(descriptor, EVIOCGKEY(sizeof keys), keys) < 0) return false;
    *closed = keys[method->pin / WORD_BITS] >> method->pin % WORD_BITS & 1;
    return true;
}

static int open_device(const hfv_ptt_method *method, bool output, hfv_error *error) {
    (void)output;
    const int descriptor =
        hfv_wire_open_device(method->device, O_RDONLY, "are you in the group input?", error);
    if (descriptor < 0 || sense(descriptor, method, &(bool){0})) return descriptor;
    return hfv_wire_give_up(descriptor, "it is not an input device", error);
}

const hfv_wire_driver hfv_evdev_wire = {.open = open_device, .sense = sense};
