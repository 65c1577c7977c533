#include "radio/ptt/wires/wire.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

const hfv_wire_driver *hfv_wire_driver_for(hfv_ptt_kind kind) {
    static const hfv_wire_driver *const drivers[] = {
        [HFV_PTT_RTS] = &hfv_serial_wire,  [HFV_PTT_DTR] = &hfv_serial_wire,
        [HFV_PTT_CM108] = &hfv_cm108_wire, [HFV_PTT_GPIO] = &hfv_gpio_wire,
        [HFV_PTT_CTS] = &hfv_serial_wire,  [HFV_PTT_DSR] = &hfv_serial_wire,
        [HFV_PTT_EVDEV] = &hfv_evdev_wire};
    return drivers[kind];
}

int hfv_wire_open_device(const char *path, int flags, const char *remedy, hfv_error *error) {
    const int descriptor = open(path, flags | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor >= 0) return descriptor;
    if (errno == EACCES)
        hfv_fail(error, "%s (%s)", strerror(errno), remedy);
    else
        hfv_fail(error, "%s", strerror(errno));
    return -1;
}

int hfv_wire_give_up(int descriptor, const char *what, hfv_error *error) {
    hfv_fail(error, "%s (%s)", what, strerror(errno));
    close(descriptor);
    return -1;
}
